"""The columns that each catalogue had when it was first published.

A user's file must have these. A column added since is not listed here, and may be left out.
"""

_PIPE_SIZES = "diameter_mm flange_dn bore_mm wall_mm limit_flow_ls mass_kg_m"

FIRST_COLUMNS = {
    "building_patterns": "name percent",
    "unit_norms": "use kind litres pattern",
    "plant_fires": "wide resistance hazard flows_ls",
    "hourly_patterns": "factor percent",
    "population_factor": "population beta",
    "least_population_factor": "population beta",
    "shift_patterns": "shop percent",
    "town_fires": "population fires low_rise_ls high_rise_ls",
    "reservoir_plans": "length_m width_m",
    "tower_tanks": "volume_m3",
    "fitting_sizes": (
        "dn centre_to_face_mm flange_mm reducer_mm valve_mm valve_height_mm check_valve_mm "
        "least_branch_dn least_reduced_dn washout_dn"
    ),
    "part_masses": "kind dn second_dn mass_kg",
    "valve_masses": "dn mass_kg",
    "well_clearances": "dn pipe_mm flange_mm socket_mm floor_mm",
    "water_wells": "length_mm width_mm",
    "precast_parts": "name role diameter_mm height_mm mass_kg",
    "water_pumps": (
        "name end_suction flow_m3h head_m speed_rpm efficiency_percent motor_kw inlet_dn "
        "outlet_dn length_m width_m height_m mass_kg npsh_m curve"
    ),
    "station_velocities": "dn suction_ms pressure_ms",
    "sewage_pumps": (
        "name end_suction flow_m3h head_m speed_rpm efficiency_percent motor_kw inlet_dn "
        "outlet_dn length_m width_m height_m mass_kg npsh_m curve"
    ),
    "pump_curves": "name curve efficiencies origin",
    "motors": "power_kw",
    "motor_margins": "power_kw factor",
    "impeller_trims": "specific_speed trim",
    "local_losses": "kind factor",
    "transformers": "power_kva depth_mm width_mm",
    "building_prices": "volume_m3 above below",
    "equipment_prices": "motor_kw price",
    "sewer_peaking": "mean_ls factor",
    "sewer_limits": "diameter_mm max_filling min_velocity_ms min_slope",
    "sewer_materials": "material roughness_cm a2 max_velocity_ms",
    "manholes": "diameter_mm spacing_m chamber_mm",
    "sewer_costs": "item depth_m fixed by_d2 by_dh by_h2",
    "lift_costs": "fixed by_q by_q2",
    "pipe_prices": "diameter_mm pressure gravity",
    "material_prices": "name factor",
    "work_prices": "item price",
    "crossings": "kind depth_m diameter_mm width_m clearance_m casing_beyond_m beside_m",
    "pipes_cast_iron": _PIPE_SIZES,
    "pipes_steel": _PIPE_SIZES,
    "pipes_asbestos_cement": _PIPE_SIZES,
    "pipes_pe": _PIPE_SIZES,
    "pipes_ductile_iron": _PIPE_SIZES,
    "pipes_concrete": _PIPE_SIZES,
    "pipe_materials": (
        "material name_uk name_ru name_en pipes_uk pipes_ru pipes_en "
        "standard_uk standard_ru standard_en water_order joint density_kg_m3 ratio "
        "k a c m rough_from_ms rough_k sewer_order roughness_cm a2 max_velocity_ms"
    ),
    "headloss_laws": "material k a c m rough_from_ms rough_k",
    "pipe_elasticity": "material ratio",
    "storm_limits": (
        "diameter_mm max_filling min_velocity_ms min_slope max_velocity_ms max_metal_velocity_ms"
    ),
    "storm_surfaces": "surface z",
    "storm_sealed": "a z z_steep",
    "storm_beta": "n beta",
    "storm_areas": "area_ha factor",
    "storm_inlets": "slope spacing_m",
    "cad_layers": "layer name color lineweight linetype",
}
