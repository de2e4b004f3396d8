from small_cases import check_case, each_case_beside


@each_case_beside(__file__)
def test_an_input_gives_its_right_result(case, tmp_path):
    check_case(case, tmp_path)
