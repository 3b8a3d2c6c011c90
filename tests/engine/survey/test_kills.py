from support import write_survey
from support.killing import saves_lost


def test_no_acknowledged_save_is_lost_to_a_kill(tmp_path):
    acknowledged, lost = saves_lost(write_survey(tmp_path, "reflection", "", "synthetic"), kills=25, seed=1)
    assert acknowledged >= 25 and lost == 0
