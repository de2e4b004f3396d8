"""Finding equal 64-bit hashes among millions, by sorting them with numpy."""

from array import array

_FEW = 200_000


def are_distinct(hashes: "array[int]") -> bool:
    if len(hashes) <= _FEW:
        return len(set(hashes)) == len(hashes)
    import numpy

    ordered = numpy.sort(numpy.frombuffer(hashes, numpy.int64))
    return not (ordered[1:] == ordered[:-1]).any()
