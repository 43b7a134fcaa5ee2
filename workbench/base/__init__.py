"""What every layer shares: errors, progress, cancellation and the bundled resources."""
