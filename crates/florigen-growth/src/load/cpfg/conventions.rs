//! Where cpfg means something else than `.lsys` by the same model.

pub(super) const REWRITING: florigen_rewrite::Conventions = florigen_rewrite::Conventions {
    draws_from_streams: true,
    spells_commands: true,
    brackets_are_modules: true,
    infers_variables: true,
    shares_names: true,
    guards_division: true,
    truncates_remainder: true,
    compares_in_double: true,
    evaluates_after_lone_operand: true,
    expands_one_level: true,
};

pub(super) const TURTLE: florigen_turtle::internal::Conventions = florigen_turtle::internal::Conventions {
    spells_commands: true,
    wraps_colours: true,
    needs_initial_back_colour: true,
    open_segments: true,
    scales_surfaces_strictly: true,
    long_tube_tangents: true,
    flat_polygons: true,
    fills_even_odd: true,
    bounds_control_points: true,
};
