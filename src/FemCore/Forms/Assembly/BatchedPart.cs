namespace FemCore;

/// <summary>One batched integrand of a form, with a thread's batch of its cells or facets.</summary>
internal sealed class BatchedPart(IBatchedIntegrand integrand, Batch batch, Patches patches)
{
    /// <summary>Takes those integrands out of a form that are operators, for one thread.</summary>
    public static (BatchedPart[] Parts, Form Others) Of(Form form, FunctionSpace space, Patches patches)
    {
        var degree = form.QuadratureDegree ?? 2 * space.Degree;
        var inCells = form.CellPoints is null ? IBatchedIntegrand.Behind(form.Cells) : null;
        var inside = IBatchedIntegrand.Behind(form.InteriorFacets);
        var outside = IBatchedIntegrand.Behind(form.BoundaryFacets);
        List<BatchedPart> parts = [];
        if (inCells is not null)
            parts.Add(new BatchedPart(inCells, Batch.InCells(space.Mesh, degree), patches));
        if (inside is not null)
            parts.Add(new BatchedPart(inside, Batch.OnFacets(space.Mesh, degree, onBoundary: false), patches));
        if (outside is not null)
            parts.Add(new BatchedPart(outside, Batch.OnFacets(space.Mesh, degree, onBoundary: true), patches));
        var others = form with
        {
            Cells = inCells is null ? form.Cells : null,
            InteriorFacets = inside is null ? form.InteriorFacets : null,
            BoundaryFacets = outside is null ? form.BoundaryFacets : null,
        };
        return ([.. parts], others);
    }

    /// <summary>What adds a patch's residual to some values, and returns the largest term so far.</summary>
    public Func<int, double[], double> ForResidual(FunctionSpace space, Field? state, double[]? termSizes)
    {
        var residual = new BatchResidual(integrand, batch, space, state) { TermSizes = termSizes };
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (patch, values) =>
        {
            for (var items = Items(patch, out _); !items.IsEmpty; items = items[batch.Count..])
            {
                batch.MoveTo(items);
                residual.AddTo(values);
            }

            return residual.LargestTerm;
        };
    }

    /// <summary>What adds a patch's local matrices to some values.</summary>
    public Action<int, double[]> ForMatrix(FunctionSpace space, MatrixLayout layout)
    {
        var stencil = batch.Sides.Length == 1 ? layout.Rows.CellStencil : layout.Rows.FacetStencil;
        var matrices = new BatchMatrix(integrand, batch, space, stencil);
        var single = new double[stencil.Size * stencil.Size];
        var isSymmetric = layout.Pattern.IsSymmetric;
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (patch, values) =>
        {
            for (var items = Items(patch, out var item); !items.IsEmpty; items = items[batch.Count..])
            {
                batch.MoveTo(items);
                for (var lane = 0; batch.Facet is null && lane < batch.Count; lane++)
                    layout.Prefetch(item + lane, values);
                matrices.Evaluate();
                var asymmetry = isSymmetric ? matrices.Asymmetry() : 0;
                for (var lane = 0; lane < batch.Count; lane++, item++)
                {
                    MatrixWorker.RequireSymmetry(asymmetry[lane], space.Mesh, batch.Sides[0].Cells.Cells[lane]);
                    matrices.CopyTo(lane, single, lowerTriangleOnly: isSymmetric);
                    layout.Scatter(LocalOf(item), single, stencil.Size, values);
                }
            }
        };
    }

    /// <summary>A patch's cells or facets, and the place of the first among those of all patches.</summary>
    private ReadOnlySpan<int> Items(int patch, out int first)
    {
        var (all, starts) =
            batch.Facet is null ? (patches.Cells, patches.CellStarts)
            : batch.Sides.Length == 2 ? (patches.InteriorFacets, patches.InteriorStarts)
            : (patches.BoundaryFacets, patches.BoundaryStarts);
        first = starts[patch];
        return all.AsSpan(first..starts[patch + 1]);
    }

    /// <summary>The number of an item's local matrix in a <see cref="MatrixLayout"/>.</summary>
    private int LocalOf(int item) =>
        batch.Facet is null ? item
        : batch.Sides.Length == 2 ? patches.Cells.Length + item
        : patches.BoundaryCells[item];
}
