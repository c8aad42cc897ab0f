namespace Geodynamics;

/// <summary>
/// Stabilises the jumps of density that tracers carry, as Kaus, Mühlhaus and May (2010) do a free surface. Tracers move
/// with the extrapolated flow, so a stable layering that relaxes within a step would overshoot, and in the end overturn.
/// The flow therefore feels the weight of what its own change would lift within the step: a vertical drag of
/// step · |g| · (the fall of the density with height) on u − u₀. That is of second order, and stable at any length.
/// A fixed step may be so long that even a single cell would overturn in it, as in sticky air. A drag on u itself, of
/// first order, holds such cells still.
/// </summary>
internal sealed class InterfacePart : StepPart
{
    public override void BeforeFlow(Step step)
    {
        var table = step.Equations.Tabulate(step.State);
        var viscosities = Viscosities(step, table);

        // No interface relaxes faster than at σ = Δρ g H/(π μ), and a step is stable without a drag while σ · step < 1.
        var layer = table.Layer;
        var weights = layer.Mesh.AtCentroids(point =>
            step.Duration * layer.Gravity.Acceleration(point.Position).Length
        );
        var load = step.Equations.Momentum.DensityRange(table) * layer.Thickness / Math.PI;
        double[] shares =
        [
            .. weights.Zip(viscosities, (weight, viscosity) => Math.Max(0, 1 - viscosity / (load * weight))),
        ];
        if (Array.TrueForAll(shares, share => share == 0))
            return;

        var jumps = DensityJumps.In(table);
        var onChange = jumps.Select(
            (jump, cell) => shares[cell] * weights[cell] * Math.Max(0, jump.Fall) / jump.Height
        );
        var onFlow = jumps.Select(
            (jump, cell) =>
                step.Options.FixedStep is null
                    ? 0
                    : Math.Max(0, weights[cell] * jump.Largest - Math.PI * viscosities[cell] / jump.Height)
                        / jump.Height
        );
        var amount = new Field([.. onChange, .. onFlow], Restraint.OfDrag(layer.Mesh));
        if (amount.Maximum > 0)
            step.State = step.State.Restrained(new Restraint(step.Levels[0].Flow, amount), step.State.OnSurface);
    }

    /// <summary>That of each cell, which is infinite where the flow is not solved.</summary>
    private static double[] Viscosities(Step step, MaterialTable table)
    {
        var flow = step.Equations.Momentum.FlowIn(table);
        var fluidities = step.Equations.Domain.OnWhole(flow.Mesh.AtCentroids(point => 1 / flow.Viscosity(point)));
        return Array.ConvertAll(fluidities, fluidity => 1 / fluidity);
    }
}
