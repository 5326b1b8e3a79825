"""The theorems, checked without sampling error."""
