namespace Geodynamics;

/// <summary>The squared errors of a state's cells, in units in which those of different fields can be added.</summary>
internal static class RelativeErrors
{
    /// <summary>Those of the flow over its dissipation, on the whole mesh.</summary>
    public static double[] OfFlow(StokesSolution flow, MaterialTable table, FlowDomain domain)
    {
        var weak = SteadyStep.WeakFlow * table.Diffusivity / table.Layer.Thickness;
        var speed = flow.RootMeanSquareVelocity;
        if (flow.Dissipation == 0 || speed == 0)
            return new double[table.Layer.Mesh.Cells.Count];
        var importance = table.Fields.Transported.Any(name => table.Fields[name].LargestMagnitude > 0)
            ? Math.Min(1, Math.Pow(speed / weak, 2))
            : 1;
        return domain.OnWhole([.. flow.ErrorIndicators().Select(error => importance * error / flow.Dissipation)]);
    }

    /// <summary>Those of a transported field T over ∫ k |∇T|².</summary>
    public static double[] OfTransported(TransportSolution solution)
    {
        if (solution.Field.IsUniform())
            return new double[solution.Field.Space.Mesh.Cells.Count];
        var energy = solution.Energy;
        return [.. solution.ErrorIndicators().Select(error => error / energy)];
    }

    /// <summary>Those of a composition in the mean square, over its range, from its jumps between cells.</summary>
    public static double[] OfComposition(Field composition)
    {
        var mesh = composition.Space.Mesh;
        var range = composition.Range;
        if (composition.IsUniform())
            return new double[mesh.Cells.Count];
        return mesh.IntegrateByCell(2 * composition.Space.Degree, inCells: null, facet =>
            Math.Pow((composition.Value(facet.Here) - composition.Value(facet.There)) / range, 2)
            * (facet.Here.CellArea + facet.There.CellArea)
            / (facet.Length * mesh.Area)
        );
    }
}
