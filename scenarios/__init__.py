"""What is simulated or solved. Every file that a user brings is read here. Internal: use `import berthwise`.

Each folder imports only those below it:

    library/      the built-in scenarios, and finding a scenario by its name
    traffic/      a scenario -> the calls and disruptions of one replication
    line_ups/     exports and events -> the calls that are due at a real port
    logs/         a call log -> calls -> a quay -> a fitted scenario
    tides/        a tide table -> when the channel is deep enough
    dcsa/         DCSA events -> what is known of each call
    instances/    the files of `solve`
    definition/   the schema of a scenario file
    files/        bytes -> text -> tables, times and numbers; safe writing
"""
