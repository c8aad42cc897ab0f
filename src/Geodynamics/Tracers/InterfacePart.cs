namespace Geodynamics;

/// <summary>
/// Stabilises the jumps of density that tracers carry, as Kaus, Mühlhaus and May (2010) do a free surface. Tracers move
/// with the extrapolated flow, so a stable layering that relaxes within a step would overshoot, and in the end overturn.
/// The flow therefore feels the weight of what its own change would lift within the step: a vertical drag of
/// step · |g| · (the fall of the density with height) on u − u₀. That is of second order, and stable at any length.
/// </summary>
internal sealed class InterfacePart : StepPart
{
    public override void BeforeFlow(Step step)
    {
        var table = step.Equations.Tabulate(step.State);
        var shares = NeededShares(step, table);
        if (Array.TrueForAll(shares, share => share == 0))
            return;

        var coefficients = Stratification(table).Zip(shares, (weight, share) => share * step.Duration * weight);
        var coefficient = new Field([.. coefficients], FunctionSpace.Discontinuous(table.Layer.Mesh, 0));
        if (coefficient.Maximum > 0)
            step.State = step.State.Restrained(new Restraint(step.Levels[0].Flow, coefficient), step.State.OnSurface);
    }

    /// <summary>
    /// For each cell, the share of the drag that it needs. No interface relaxes faster than at σ = Δρ g H/(π μ). The
    /// step is stable without a drag while σ · step is below 1, and with the share 1 − 1/(σ · step) beyond that.
    /// </summary>
    private static double[] NeededShares(Step step, MaterialTable table)
    {
        var (layer, momentum) = (table.Layer, step.Equations.Momentum);
        var load = momentum.DensityRange(table) * layer.Thickness * step.Duration / Math.PI;
        var flow = momentum.FlowIn(table);
        var shares = flow.Mesh.AtCentroids(point =>
            Math.Max(0, 1 - flow.Viscosity(point) / (load * layer.Gravity.Acceleration(point.Position).Length))
        );
        return step.Equations.Domain.OnWhole(shares);
    }

    /// <summary>For each cell, |g| times the fall of the density with height that the compositions make, if it falls.</summary>
    private static double[] Stratification(MaterialTable table)
    {
        var layer = table.Layer;
        var (vertices, cells) = (FunctionSpace.Continuous(layer.Mesh, 1), FunctionSpace.Discontinuous(layer.Mesh, 0));
        var smooth = table.Compositions.Map(
            (composition, _) => MeansAtVertices(table.Compositions[composition], vertices)
        );
        var reach = layer.Mesh.AtCentroids(point => Reach(point, layer.Up(point.Position)));

        // A law may switch at a threshold, so it is differenced across the cell and not differentiated.
        var below = table.With(smooth.Map((composition, _) => Shifted(smooth[composition], -1)));
        var above = table.With(smooth.Map((composition, _) => Shifted(smooth[composition], +1)));
        return layer.Mesh.AtCentroids(point =>
        {
            var fall = Math.Max(0, below.ExcessDensity(point) - above.ExcessDensity(point));
            return fall / (2 * reach[point.Cell]) * layer.Gravity.Acceleration(point.Position).Length;
        });

        Field Shifted(Field field, int sign) => Field.Interpolate(cells, point =>
            {
                var slope = field.Gradient(point).Dot(layer.Up(point.Position));
                return Interval.Of(field).Clamp(field.Value(point) + sign * reach[point.Cell] * slope);
            });
    }

    /// <summary>How far a cell reaches from its centroid, both ways along a direction.</summary>
    private static double Reach(MeshPoint centroid, Vector2D direction) =>
        1 / (3 * StepControl.CrossingRate(centroid, direction));

    private static Field MeansAtVertices(Field field, FunctionSpace vertices)
    {
        var means = new double[vertices.DofCount];
        var areas = new double[vertices.DofCount];
        foreach (var (cell, value) in vertices.Mesh.AtCentroids(field.Value).Index())
        {
            var area = vertices.Mesh.CellAreas[cell];
            foreach (var dof in vertices.CellDofs(cell))
            {
                areas[dof] += area;
                means[dof] += (value - means[dof]) * area / areas[dof];
            }
        }

        return new Field(means, vertices);
    }
}
