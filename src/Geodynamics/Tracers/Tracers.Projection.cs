namespace Geodynamics;

// From values on tracers to fields on the mesh.
public sealed partial class Tracers
{
    /// <summary>
    /// A composition as a field, by its <see cref="Composition.Projection"/>, in which each tracer counts by its mass. An
    /// empty cell takes its neighbours' mean.
    /// </summary>
    public Field Project(Composition composition)
    {
        var own = composition.Kind is { } kind ? SharesOf(kind) : values[IndexOf(composition)];
        var means = Means(own);
        return composition.Projection == Projection.CellMean
            ? new Field(FunctionSpace.Discontinuous(Mesh, 0), means)
            : (Fit ??= new LinearFit(Mesh, Sample(at => at.Reference), cells, masses)).Of(
                own,
                means,
                isBounded: !composition.IsHidden
            );
    }

    /// <summary>The fields that laws read. They hold on to the tracers only if one mixture could hold another.</summary>
    internal CompositionFields ToFields()
    {
        var read = Array.FindAll(carried, composition => composition.Role != CompositionRole.Hidden);
        return new CompositionFields(read, Array.ConvertAll(read, Project))
        {
            Scalars = Scalars,
            ProjectKind = Compositions.Count > 1 ? Project : null,
        };
    }

    private LinearFit? Fit { get; set; }

    private double[] SharesOf(Kind kind)
    {
        var shares = new double[Count];
        var tracer = 0;
        Func<Composition, double> value = composition => values[IndexOf(composition)][tracer];
        for (; tracer < shares.Length; tracer++)
            shares[tracer] = kind.ShareFor(value);
        return shares;
    }

    /// <summary>The mean by mass in each cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Means(double[] own)
    {
        var sums = new double[Mesh.Cells.Count];
        var totals = new double[Mesh.Cells.Count];
        for (var tracer = 0; tracer < cells.Length; tracer++)
        {
            sums[cells[tracer]] += masses[tracer] * own[tracer];
            totals[cells[tracer]] += masses[tracer];
        }

        for (var cell = 0; cell < sums.Length; cell++)
            sums[cell] /= totals[cell];
        if (totals.Contains(0))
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
