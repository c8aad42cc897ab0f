namespace Geodynamics;

/// <summary>
/// ∫ ρ T ΔS (DΓ/Dt) s on the right side, with the entropy ΔS = slope · jump / ρ² of Clausius and Clapeyron. Γ changes
/// as material sinks, which is a reaction, and as it warms, which adds to its capacity.
/// </summary>
internal sealed class LatentHeat(MaterialTable table, PhaseChange[] changes, PointValues density) : TransportTerm
{
    private Func<MeshPoint, Shares<double>>? shares;

    public override bool IsSource => true;

    public static LatentHeat? Of(MaterialTable table, int quadratureDegree)
    {
        PhaseChange[] changes =
        [
            .. table.Laws.PhaseChanges.Where(change => change.ClapeyronSlope * change.DensityJump != 0),
        ];
        return table.Laws.HasWork && changes.Length > 0
            ? new LatentHeat(table, changes, table.Column(table.Laws.Density, quadratureDegree)!)
            : null;
    }

    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point)
    {
        ref readonly var own = ref point.Tabulated<Shares<double>, Shares<Lanes>>(shares ??= SharesAt);
        coefficients.Reaction += own.Reaction;
        coefficients.Capacity += own.Capacity;
    }

    private Shares<double> SharesAt(MeshPoint point)
    {
        var (reaction, capacity) = (0.0, 0.0);
        var state = new MaterialState(table, point);
        foreach (var change in changes)
        {
            var (_, steepness, shift) = change.At(state);
            if (steepness == 0)
                continue;
            var gravity = state.Gravity;
            var sinking = table.Velocity.Value(point).Dot(gravity) / gravity.Length;
            var reference = state.ReferenceDensityAt(change.Depth);
            var entropy = change.ClapeyronSlope * change.DensityJump / (reference * reference);
            var release = density[point] * entropy * steepness;
            reaction -= release * sinking;
            capacity += release * shift * state.Temperature;
        }

        return new(reaction, capacity);
    }

    private readonly record struct Shares<T>(T Reaction, T Capacity);
}
