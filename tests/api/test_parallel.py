import os
import select
import subprocess

from servers import wait_until
from support import COMMAND, numbered_dump


def test_workers_end_with_a_killed_parent_and_leave_nothing(tmp_path):
    pipes, out = [tmp_path / "a.txt", tmp_path / "b.txt"], tmp_path / "out"
    for pipe in pipes:
        os.mkfifo(pipe)
    command = [*COMMAND, *pipes, "--jobs=2", "-o", f"{out}/"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE) as parent,
        pipes[0].open("w") as first,
        pipes[1].open("w") as second,
    ):
        for file in (first, second):
            file.write(numbered_dump(5000))
            file.flush()
        wait_until(lambda: len(list(out.iterdir())) == 2)
        parent.kill()
        # The workers share the pipe, so it ends when the last of them does.
        assert select.select([parent.stdout], [], [], 30)[0]
    assert list(out.iterdir()) == []
