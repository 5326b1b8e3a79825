"""Runs a notebook, and renders it as one page."""

from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from distshrink.files import PathLike, write_text


def render_notebook(source: PathLike, output: PathLike) -> None:
    """It runs in the folder of `output`. A cell that fails stops the job."""
    notebook = nbformat.read(source, as_version=4)
    # With no folders of kernels to search, the kernel is this Python, whichever others the user has installed.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    NotebookClient(notebook, kernel).execute(cwd=Path(output).parent, cleanup_kc=True)
    # The page loads no scripts, so that it reads the same offline.
    exporter = HTMLExporter(mathjax_url="", require_js_url="", exclude_input_prompt=True, exclude_output_prompt=True)
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": Path(source).stem}})
    write_text(output, page)
