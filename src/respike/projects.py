"""Where `engine.generate_only=true` leaves a project, and how it ends the run."""

from pathlib import Path

from respike.errors import InputError

PROJECTS = Path("results", "projects")


class ProjectWritten(InputError):
    """`respike run` prints the folder and succeeds. To a pipeline, which needs the result, it is an error."""

    @property
    def folder(self) -> Path:
        return self.args[0]

    def __str__(self) -> str:
        return f"engine.generate_only=true wrote {self.folder} and stopped, so there is no result"
