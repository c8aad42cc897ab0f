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
            Add(inCells, patches.CellBatches);
        if (inside is not null)
            Add(inside, patches.InteriorBatches);
        if (outside is not null)
            Add(outside, patches.BoundaryBatches);
        var others = form with
        {
            Cells = inCells is null ? form.Cells : null,
            InteriorFacets = inside is null ? form.InteriorFacets : null,
            BoundaryFacets = outside is null ? form.BoundaryFacets : null,
        };
        return ([.. parts], others);

        void Add(IBatchedIntegrand integrand, BatchLayout layout)
        {
            if (layout.Items.Length > 0)
                parts.Add(new BatchedPart(integrand, new Batch(space.Mesh, layout, degree), patches));
        }
    }

    /// <summary>What adds a patch's residual to some values, and returns the largest term so far.</summary>
    public Func<int, double[], double> ForResidual(FunctionSpace space, Field? state, double[]? termSizes)
    {
        var residual = new BatchResidual(integrand, batch, space, state) { TermSizes = termSizes };
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (patch, values) =>
        {
            for (var index = First(patch); index < First(patch + 1); index++)
            {
                batch.MoveTo(index);
                residual.AddTo(values);
            }

            return residual.LargestTerm;
        };
    }

    /// <summary>What adds a patch's local matrices to some values.</summary>
    public Action<int, double[]> ForMatrix(FunctionSpace space, MatrixLayout layout)
    {
        var stencil = batch.Sides.Length == 1 ? layout.Rows.CellStencil : layout.Rows.FacetStencil;
        var single = new double[stencil.Size * stencil.Size];
        var isSymmetric = layout.Pattern.IsSymmetric;
        var matrices = new BatchMatrix(integrand, batch, space, stencil, isSymmetric);
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (patch, values) =>
        {
            for (var index = First(patch); index < First(patch + 1); index++)
            {
                batch.MoveTo(index);
                for (var lane = 0; batch.Facet is null && lane < batch.Count; lane++)
                    layout.Prefetch(batch.First + lane, values);
                matrices.Evaluate();
                var asymmetry = isSymmetric ? matrices.Asymmetry() : 0;
                for (var lane = 0; lane < batch.Count; lane++)
                {
                    MatrixWorker.RequireSymmetry(asymmetry[lane], space.Mesh, batch.Sides[0].Cells.Cells[lane]);
                    matrices.CopyTo(lane, single);
                    layout.Scatter(LocalOf(batch.First + lane), single, stencil.Size, values);
                }
            }
        };
    }

    private int First(int patch) => batch.Layout.FirstBatches[patch];

    /// <summary>The number of an item's local matrix in a <see cref="MatrixLayout"/>.</summary>
    private int LocalOf(int item) =>
        batch.Facet is null ? item
        : batch.Sides.Length == 2 ? patches.Cells.Length + item
        : patches.BoundaryCells[item];
}
