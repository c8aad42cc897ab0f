namespace Geodynamics;

/// <summary>
/// A spring in series with any law, in one state. A difference formula makes it a dashpot of viscosity G · step, and
/// adds the remembered stress over twice that to the strain rate. Tracers carry the stress, out of the user's sight.
/// </summary>
internal sealed class Maxwell : StressMemory
{
    /// <summary>The name of the formula's step among the tracers' scalars. It is infinite before the first.</summary>
    public const string StepName = "elastic_step";

    private readonly MaterialTable table;
    private readonly Field[] remembered;
    private readonly Rheology spring;

    private Maxwell(MaterialTable table, double step)
    {
        this.table = table;
        Step = step;
        remembered = [.. Past.Components.Select(component => table.Snapshot.Compositions[component])];
        spring = state => Spring(state.Point);
    }

    /// <summary>The past of the stress in the formula, times the step. It is all that laws read.</summary>
    public static TensorComposition Past { get; } = new("stress_memory", CompositionRole.HiddenField);

    public static TensorComposition Present { get; } = new("elastic_stress", CompositionRole.Hidden);

    /// <summary>The stress a step before the present one.</summary>
    public static TensorComposition Earlier { get; } = new("earlier_stress", CompositionRole.Hidden);

    public double Step { get; }

    public override Viscosity Viscosity =>
        Viscosity.Of((point, rate) => InSeries(new MaterialState(table, point, rate))).WithMemory(PastAsStrainRate);

    /// <summary>The spring of a state, or null in the first flow of a run, in which it takes no part.</summary>
    public static Maxwell? In(MaterialTable table) =>
        table.Snapshot.Compositions.Scalars.TryGetValue(StepName, out var step) && double.IsFinite(step)
            ? new Maxwell(table, step)
            : null;

    /// <summary>Some tracers with room for the stress.</summary>
    public static Tracers AddTo(Tracers tracers) =>
        tracers
            .Carrying([.. Past.Components, .. Present.Components, .. Earlier.Components])
            .With(StepName, double.PositiveInfinity);

    /// <summary>
    /// The viscosity G · step that the spring has, which is infinite where there is none. Where the viscosity is a cell's
    /// mean, so is 1/G, or the cell would bear more than the stress that it remembers.
    /// </summary>
    public double Spring(MeshPoint point) =>
        Step
        / (
            table.Laws.ViscosityAveraging is null
                ? table.Evaluate(table.Laws.Compliance!, point)
                : table.MeanCompliances[point.Cell]
        );

    public Tensor2D PastStress(MeshPoint point)
    {
        var shear = remembered[1].Value(point);
        return new Tensor2D(remembered[0].Value(point), shear, shear, remembered[2].Value(point));
    }

    public override double InelasticStrainRate(VectorField velocity, MeshPoint point)
    {
        var total = (velocity.Deviator(point) + Deviator.Completing(PastAsStrainRate(point))).Norm;
        var state = new MaterialState(table, point, Math.Max(total, Viscosity.SmallestStrainRate));
        return double.IsInfinity(Spring(point))
            ? state.StrainRate.Value
            : Series.Split(table.Laws.Viscosity!, spring, state).Rate;
    }

    private Dual InSeries(MaterialState state) =>
        double.IsInfinity(Spring(state.Point))
            ? table.Laws.Viscosity!(state)
            : Series.Viscosity(table.Laws.Viscosity!, spring, state);

    private Tensor2D PastAsStrainRate(MeshPoint point) => 0.5 / Spring(point) * PastStress(point);
}
