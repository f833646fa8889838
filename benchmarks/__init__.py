"""`make bench`: whole processes, timed beside their yardsticks. See docs/performance.md."""
