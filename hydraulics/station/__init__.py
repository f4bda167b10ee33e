"""Pump stations, from their duties to a building made of sized parts.

"The guide" is the pump stations course text; a number such as (4.12) is one of its formulas.
A length with no unit in its name is in millimetres. A size with no source is our own choice.

    design      the steps in order: start here
    brief       what the station must do (sections 4.2, 4.4 and 4.6)
    selection   which pumps, and how many (4.5), with `pumps`
    plant       all that follows from those pumps: `suction` (4.7, 4.14), `losses` and
                `operation` (4.15), `power` (4.16) and `economy` (4.18)
    layout      pipe sizes and levels (4.3, 4.7), for `water_house` (4.9, 4.10) or
                `sewage_house` (4.11 to 4.13); each stands round a `hall` of `units`.
                Submersible pumps get a `submersible_house` instead
    building    what any house gives the sheets
"""
