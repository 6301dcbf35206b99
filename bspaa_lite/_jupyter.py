"""JupyterLab on the course, with the user's own Jupyter settings kept.

python -P _jupyter.py FIRST_NOTEBOOK [JupyterLab arguments]

Options on a command line replace a user's settings, so ours are added once Jupyter has read
theirs. This runs as a script, in the course's folder, so that the server does not load SciPy.
"""

import sys
from pathlib import Path
from urllib.parse import quote

from jupyter_server import serverapp
from jupyterlab.labapp import LabApp

_MANAGERS = (
    "ContentsManager",
    "FileContentsManager",
    "AsyncContentsManager",
    "AsyncFileContentsManager",
    "LargeFileManager",
    "AsyncLargeFileManager",
)


def _route(notebook: Path, root: str) -> str | None:
    """The notebook's path from `root`, if Jupyter can serve it from there."""
    if not notebook.is_relative_to(Path(root).resolve()):
        return None
    route = notebook.relative_to(Path(root).resolve())
    return None if any(part.startswith(".") for part in route.parts) else route.as_posix()


class ServerApp(serverapp.ServerApp):  # under any other name, options such as --port are refused
    first: Path

    def init_configurables(self) -> None:
        # Jupyter drops an upload above 10 MB without a word. Let it through, to be read or refused.
        self.tornado_settings.setdefault("websocket_max_message_size", 500_000_000)
        roots = [self.config[name].get("root_dir") for name in _MANAGERS]
        root = [self.root_dir, *filter(None, roots)][-1]
        typed = self.extra_args or {"root_dir", "notebook_dir"} & set(self.cli_config.ServerApp)
        if not typed and _route(self.first, root) is None:
            self.log.warning(f"The course is outside your root_dir, {root}. Serving it this once.")
            root = self._serve(Path.cwd())
        route = _route(self.first, root)
        if route and self.default_url == "/lab":
            self.default_url = self.config.ServerApp.default_url = f"/lab/tree/{quote(route)}"
        super().init_configurables()

    def _serve(self, folder: Path) -> str:
        for name in ("ServerApp", *_MANAGERS):
            for setting in ("root_dir", "notebook_dir", "preferred_dir"):
                self.config[name].pop(setting, None)
        self.root_dir = str(folder)
        if self.trait_has_value("preferred_dir"):  # Jupyter refuses one that is outside the root
            self.preferred_dir = self.root_dir
        return self.root_dir


if __name__ == "__main__":
    first = Path(sys.argv.pop(1))
    ServerApp.first = first.parent.resolve() / first.name
    LabApp.serverapp_class = ServerApp
    LabApp.launch_instance()
