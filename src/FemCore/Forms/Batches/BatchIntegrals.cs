namespace FemCore;

/// <summary>Integrals and tables of quantities that are evaluated in batches of cells, on all threads.</summary>
internal static class BatchIntegrals
{
    private const int CellsPerTask = 128;

    /// <summary>The integral over all cells, by the quadrature of a degree.</summary>
    public static double IntegrateInBatches(this Mesh mesh, int degree, Func<BatchPoint, Lanes> integrand)
    {
        var sums = new double[mesh.Cells.Count / CellsPerTask + 1];
        ForEachBatch(mesh, degree, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (batch, task) =>
        {
            Lanes sum = 0;
            for (var point = 0; point < batch.PointCount; point++)
            {
                batch.Index = point;
                sum += batch.Weight(point) * integrand(batch.Sides[0]);
            }

            for (var lane = 0; lane < batch.Count; lane++)
                sums[task] += double.IsFinite(sum[lane]) ? sum[lane] : Refuse(mesh, batch.Items[lane]);
        });
        return sums.Sum();
    }

    /// <summary>A quantity at each point of the quadrature of a degree, cell after cell.</summary>
    public static double[] Tabulate(this Mesh mesh, int degree, Func<BatchPoint, Lanes> quantity)
    {
        var count = Quadrature.OnTriangle(degree).Points.Count;
        var table = Transient.Allocate<double>(checked(mesh.Cells.Count * count));
        ForEachBatch(mesh, degree, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (batch, _) =>
        {
            for (var point = 0; point < count; point++)
            {
                batch.Index = point;
                var values = quantity(batch.Sides[0]);
                for (var lane = 0; lane < batch.Count; lane++)
                    table[batch.Items[lane] * count + point] = values[lane];
            }
        });
        return table;
    }

    private static double Refuse(Mesh mesh, int cell) =>
        throw new ArithmeticException($"The integrand is not finite near {mesh.Geometry.Centroid(cell)}.");

    private static void ForEachBatch(Mesh mesh, int degree, Action<Batch, int> visit)
    {
        var layout = BatchLayout.OfCells(mesh, CellsPerTask);
        Parallelism.For(
            layout.FirstBatches.Length - 1,
            1,
            () => new Batch(mesh, layout, degree),
            (batch, task, _) =>
            {
                for (var index = layout.FirstBatches[task]; index < layout.FirstBatches[task + 1]; index++)
                {
                    batch.MoveTo(index);
                    visit(batch, task);
                }
            }
        );
    }
}
