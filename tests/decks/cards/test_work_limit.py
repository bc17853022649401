from support import errors_of, overtype, sample_text


def test_a_deck_of_too_much_work_is_refused_once():
    case = overtype(sample_text("sa5024"), 1, 1, "  720 1441").splitlines()[:-1]
    (error,) = errors_of("\n".join([*case * 140, "    0"]), "sa5024")
    assert "limit of 2,000,000,000" in error.message
