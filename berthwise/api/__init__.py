"""The functions behind the names that `berthwise` exports."""
