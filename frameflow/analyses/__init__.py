"""The questions that users ask, each answered by a result."""
