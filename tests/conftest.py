import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english_system(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture
def cli(capsys):
    """Run the command line in this process. Return its exit status, standard output and standard error."""
    from labreduce._cli import main

    def run(*argv):
        status = main([str(word) for word in argv])
        return status, *capsys.readouterr()

    return run
