"""What a planner hands out."""

from rdarp.io.manifests.sheets import manifest_files

__all__ = ["manifest_files"]
