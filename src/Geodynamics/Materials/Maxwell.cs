namespace Geodynamics;

/// <summary>
/// A spring in series with any law. A difference formula makes it a dashpot of viscosity G · step, and adds the
/// remembered stress over twice that to the strain rate. The law then takes the share of that rate at which both bear
/// the same stress.
/// </summary>
internal static class Maxwell
{
    private const double Tolerance = 1e-12;
    private const int MostIterations = 100;

    // Until a rate is known to be too small, a search that has overshot tries this share of the last.
    private const double Retreat = 0.01;

    /// <summary>The past of the stress in the formula, times the step. It is all that laws read.</summary>
    public static TensorComposition Memory { get; } = new("stress_memory", StressRole.Read);

    public static TensorComposition Present { get; } = new("elastic_stress", StressRole.Kept);

    /// <summary>The stress a step before the present one.</summary>
    public static TensorComposition Earlier { get; } = new("earlier_stress", StressRole.Kept);

    public static IEnumerable<Composition> Compositions =>
        [.. Memory.Components, .. Present.Components, .. Earlier.Components];

    /// <summary>The viscosity of the two together.</summary>
    public static Dual Viscosity(MaterialTable table, MeshPoint point, Dual strainRate)
    {
        var spring = table.Spring(point);
        var (rate, viscosity) = Share(table, point, strainRate.Value, spring);
        var together = viscosity.Value * spring / (viscosity.Value + spring);
        var tangent = Math.Max(0, viscosity.Value + viscosity.Derivative);
        var slope = (tangent * spring / (tangent + spring) - together) / strainRate.Value;
        return rate > 0 ? new Dual(together, slope * strainRate.Derivative) : viscosity;
    }

    /// <summary>
    /// Solves rate · (1 + μ(rate)/spring) = total by Newton's method within a bracket. The viscosity comes with its
    /// derivative by the logarithm of the rate.
    /// </summary>
    public static (double Rate, Dual Viscosity) Share(MaterialTable table, MeshPoint point, double total, double spring)
    {
        var low = 0.0;
        var high = total;
        var rate = total;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var viscosity = table.Laws.Viscosity!(new MaterialState(table, point, new Dual(rate, rate)));
            if (viscosity.Value is not (> 0 and < double.PositiveInfinity))
                return (0, viscosity);
            var excess = rate * (1 + viscosity.Value / spring) - total;
            (low, high) = excess > 0 ? (low, rate) : (rate, high);
            if (Math.Abs(excess) <= Tolerance * total || high - low <= Tolerance * high)
                return (rate, viscosity);

            // Newton's step, in a form that keeps its digits however stiff the law is.
            var next =
                (total * spring + rate * viscosity.Derivative) / (spring + viscosity.Value + viscosity.Derivative);
            rate =
                next > low && next < high ? next
                : low > 0 ? Math.Sqrt(low * high)
                : Retreat * high;
        }

        throw new ArithmeticException(
            $"At {point.Position}, no strain rate lets the viscosity law bear the elastic stress. Its stress must "
                + "rise from zero."
        );
    }
}
