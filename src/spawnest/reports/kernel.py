"""The Jupyter kernel that runs the study notebooks, and the function that shows their output."""

from ipykernel.kernelapp import IPKernelApp
from IPython.display import HTML, display

from spawnest.reports.assembler import View, to_html


def show(*views: View) -> None:
    """Display the views as the output of the current notebook cell."""
    display(HTML(to_html(*views)))


class IsolatedKernel(IPKernelApp):
    """An IPython kernel that skips the user's configuration and start-up files.

    It also keeps the project folder off `sys.path`.
    """

    def load_config_file(self, *args: object, **kwargs: object) -> None:
        """Skip IPython's configuration files, which are Python code."""

    def init_path(self) -> None:
        """Keep the project folder off `sys.path`, so that its files cannot replace a library."""

    def init_code(self) -> None:
        """Skip IPython's start-up files and the file that PYTHONSTARTUP names."""


if __name__ == "__main__":
    IsolatedKernel.launch_instance()
