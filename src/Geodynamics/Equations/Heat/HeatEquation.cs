namespace Geodynamics;

/// <summary>The transport equation of a model's temperature.</summary>
internal sealed class HeatEquation(
    TransportForm form,
    MomentumEquation momentum,
    LinearSolver linearSolver,
    Func<HeatEquation, Field> initial,
    HeatEquation? unmoved = null
) : TransportEquation("heat", form, linearSolver, unmoved)
{
    /// <summary>Whether each step ends by bringing the temperature within its bounds.</summary>
    public bool IsBounded { get; init; }

    /// <summary>Whether the model says nothing of a temperature.</summary>
    public bool IsAbsent { get; init; }

    /// <summary>Whether the model could not carry a temperature, even if it were handed one.</summary>
    public bool LacksLaws { get; init; }

    public override bool IsIdle(Snapshot state) => IsAbsent && state.Temperature.LargestMagnitude == 0;

    /// <summary>
    /// The steady temperature with a table's conductivity and no flow or heating, or the table's own if nothing fixes
    /// it.
    /// </summary>
    public Field Conduct(MaterialTable table) =>
        Boundary.IsAnchoredAtRest ? Solve(Conduction.Of(table, QuadratureDegree)) : table.Temperature;

    public override Field Initial() => Adopt(initial(this));

    public override Field Adopt(Field field) => LacksLaws ? Field.Zero(Space) : base.Adopt(field);

    /// <summary>
    /// Only differences of temperature matter, so an offset such as that of the Kelvin scale must not loosen a
    /// tolerance.
    /// </summary>
    public override double Scale(Field field) => field.Range;

    public override MaterialProperty? SourceIn(MaterialTable table) => table.Laws.Heating;

    /// <summary>Heat may be exchanged with a field as fast as the user likes, so the matrix then holds the slope.</summary>
    protected override TransportForm InMaterial(TransportForm bare, MaterialTable table) =>
        bare with
        {
            Capacity = table.Capacity,
            Conductivity = table.Conductivity,
            Decay = table.Laws.Fields.Length > 0 ? DecayIn(table) : null,
        };

    protected override TransportTerm?[] Terms(MaterialTable table) =>
        [
            Conduction.Of(table, QuadratureDegree),
            Advection.Of(table, QuadratureDegree),
            Source.Of(table.Column(table.Laws.Heating, QuadratureDegree)),
            AdiabaticHeating.Of(table, QuadratureDegree),
            ShearHeating.Of(table, QuadratureDegree, momentum),
            LatentHeat.Of(table, QuadratureDegree),
        ];

    protected override (double Conductivity, double Capacity) Totals(MaterialTable table) => table.Totals;
}
