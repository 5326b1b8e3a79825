"""The paper's maps in plain torch, for your own model."""

from distshrink.tensors.maps import step

__all__ = ["step"]
