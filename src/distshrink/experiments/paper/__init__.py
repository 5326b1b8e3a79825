"""The paper's five figures, and the checks of its theorems."""
