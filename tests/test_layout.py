"""The folders of tests mirror the packages of fishsim."""

from tests.support import ROOT

TESTS = ROOT / "tests"


def test_each_package_has_a_folder_of_tests_and_no_test_lies_loose():
    packages = [path.parent.name for path in (ROOT / "fishsim").glob("*/__init__.py")]
    assert packages
    assert [name for name in packages if not any((TESTS / name).glob("test_*.py"))] == []
    assert {path.name for path in TESTS.glob("test_*.py")} == {
        "test_layout.py",
        "test_packaging.py",
    }
