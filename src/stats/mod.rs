//! Measurements of files: round trips, entropy and the report.
