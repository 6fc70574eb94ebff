"""The sensitivity grid."""
