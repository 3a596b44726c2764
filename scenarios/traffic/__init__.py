"""From a scenario to the calls and disruptions of one replication."""
