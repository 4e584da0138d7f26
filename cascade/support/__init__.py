"""What every package needs: errors, compiled loops, threads, progress and safe files."""
