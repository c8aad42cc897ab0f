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
        var fluidities = Fluidities(step, table);

        // No interface relaxes faster than at σ = Δρ g H/(π μ), and a step is stable without a drag while σ · step < 1.
        var layer = table.Layer;
        var weights = layer.Mesh.AtCentroids(point => step.Duration * table.Gravity(point.Position).Length);
        var load = step.Equations.Momentum.DensityRange(table) * layer.Thickness / Math.PI;
        if (!Enumerable.Range(0, weights.Length).Any(cell => load * weights[cell] * fluidities[cell] > 1))
            return;

        var jumps = DensityJumps.In(table);
        var drags = new double[2 * jumps.Length];
        for (var cell = 0; cell < jumps.Length; cell++)
        {
            var (height, fall, largest) = jumps[cell];
            var share = Math.Max(0, 1 - 1 / (load * weights[cell] * fluidities[cell]));
            drags[cell] = share * weights[cell] * Math.Max(0, fall) / height;
            if (step.Options.FixedStep is not null)
                drags[jumps.Length + cell] =
                    Math.Max(0, weights[cell] * largest - Math.PI / (fluidities[cell] * height)) / height;
        }

        var amount = new Field(drags, Restraint.OfDrag(layer.Mesh));
        if (amount.Maximum > 0)
            step.State = step.State.Restrained(new Restraint(step.Levels[0].Flow, amount), step.State.OnSurface);
    }

    /// <summary>The inverse of each cell's viscosity, which is 0 where the flow is not solved.</summary>
    private static double[] Fluidities(Step step, MaterialTable table)
    {
        var flow = step.Equations.Momentum.FlowIn(table);
        return step.Equations.Domain.OnWhole(flow.Mesh.AtCentroids(point => 1 / flow.Viscosity(point)));
    }
}
