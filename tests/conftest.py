import pytest

from economy.cli import main


@pytest.fixture
def command(capsys):
    """Run the `economy` command in this process, and return its exit status, output and error output."""

    def run(*arguments):
        try:
            status = main([str(each) for each in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
