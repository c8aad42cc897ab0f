namespace Geodynamics;

// From values on tracers to fields on the mesh.
public sealed partial class Tracers
{
    /// <summary>
    /// A composition as a field, by its <see cref="Composition.Projection"/>. An empty cell takes its neighbours' mean.
    /// </summary>
    public Field Project(Composition composition)
    {
        var own = values[IndexOf(composition)];
        var means = Means(own);
        return composition.Projection == Projection.CellMean
            ? new Field(FunctionSpace.Discontinuous(Mesh, 0), means)
            : (Fit ??= new LinearFit(Mesh, Sample(at => at.Reference), cells)).Of(
                own,
                means,
                isBounded: !composition.IsHidden
            );
    }

    /// <summary>The fields that laws read.</summary>
    internal CompositionFields ToFields()
    {
        var read = Array.FindAll(carried, composition => composition.Role != CompositionRole.Hidden);
        return new CompositionFields(read, Array.ConvertAll(read, Project)) { Scalars = Scalars };
    }

    private LinearFit? Fit { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Means(double[] own)
    {
        var sums = new double[Mesh.Cells.Count];
        var counts = new int[Mesh.Cells.Count];
        for (var tracer = 0; tracer < cells.Length; tracer++)
        {
            sums[cells[tracer]] += own[tracer];
            counts[cells[tracer]]++;
        }

        for (var cell = 0; cell < sums.Length; cell++)
            sums[cell] /= counts[cell];
        if (counts.Contains(0))
            FillEmptyCells(sums);
        return sums;
    }

    /// <summary>Replaces each NaN, layer by layer from the cells that have a value.</summary>
    private void FillEmptyCells(double[] means)
    {
        var empty = Enumerable.Range(0, means.Length).Where(cell => double.IsNaN(means[cell])).ToList();
        while (empty.Count > 0)
        {
            var filled = empty.ConvertAll(cell =>
                CellMembers
                    .Neighbours(Mesh, cell)
                    .Select(other => means[other])
                    .Where(double.IsFinite)
                    .DefaultIfEmpty(double.NaN)
                    .Average()
            );
            foreach (var (cell, mean) in empty.Zip(filled))
                means[cell] = mean;
            if (empty.RemoveAll(cell => !double.IsNaN(means[cell])) == 0)
                throw CellMembers.NoneAround(Mesh, empty[0]);
        }
    }
}
