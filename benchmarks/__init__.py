"""Speed and quality measurements; see docs/performance.md."""
