//! Each search, on its own, against exhaustive enumeration.
