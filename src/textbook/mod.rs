//! Plain algorithms over any alphabet that return their steps.
