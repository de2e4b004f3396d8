from small_cases import check_case, each_case_beside


@each_case_beside(__file__)
def test_a_dump_with_redirects_or_a_concordance_gives_its_right_result(case, tmp_path):
    check_case(case, tmp_path)
