namespace FemCore;

/// <summary>
/// A sparsity pattern, with the place in it of every entry of every local matrix. The local matrices are numbered through
/// the cells of the patches and then through their inner facets; a boundary facet adds to that of its cell.
/// </summary>
internal sealed class MatrixLayout
{
    // Stands for any place that 16 bits cannot hold, as in the row of a long wall's constant.
    private const ushort FarPlace = ushort.MaxValue;

    private readonly Unknowns unknowns;
    private readonly Patches patches;
    private readonly bool isSymmetric;
    private readonly int cells;

    // The unknown of each row of each local matrix; and for each entry, its place in the matrix's row, from 1, or 0 for a fixed dof.
    private readonly int[] rows;
    private readonly ushort[] places;

    // Whether a local matrix has a tied dof, or one unknown twice, so that its entries need weights.
    private readonly bool[] isWeighted;

    public MatrixLayout(FunctionSpace space, Unknowns unknowns, Patches patches, bool withFacets, MatrixKind kind)
    {
        (this.unknowns, this.patches, isSymmetric, cells) = (unknowns, patches, kind == MatrixKind.SymmetricPositiveDefinite, patches.Cells.Length);
        (CellStencil, FacetStencil) = (new(space, spansFacet: false), new(space, spansFacet: true));
        isWeighted = new bool[cells + (withFacets ? patches.InteriorFacets.Length : 0)];
        var what = Invariant($"The matrix of {unknowns.Count:N0} unknowns");
        var entries =
            Capacity.RequireIndices((double)cells * EntryCount(CellStencil.Size) + (double)(isWeighted.Length - cells) * EntryCount(FacetStencil.Size), what);
        Capacity.RequireMemory(10.0 * entries, what);

        rows = ListUnknowns(space.Mesh.PeriodicSides.Count > 0);
        var incidence = Groups.ByKey(rows, unknowns.Count);
        var columns =
            Groups.Build(unknowns.Count, () => new int[unknowns.Count], (marks, row, found) => ListColumns(row, incidence[row], marks, found), sort: true);
        Pattern = new(columns, kind, Array.ConvertAll(unknowns.Dofs, dof => space.Positions[dof]), isMirrored: !isSymmetric);
        places = new ushort[entries];
        Parallelism.For(unknowns.Count, 1024, () => new int[unknowns.Count], (marks, start, end) =>
        {
            for (var row = start; row < end; row++)
                FindPlaces(row, incidence[row], marks);
        });
    }

    public SparsityPattern Pattern { get; }

    public Stencil CellStencil { get; }

    public Stencil FacetStencil { get; }

    /// <summary>Starts to fetch the rows of a local matrix, which then arrive while it is computed.</summary>
    public unsafe void Prefetch(int local, double[] values)
    {
        var starts = Pattern.Rows.Starts;
        fixed (double* target = values)
        {
            foreach (var row in rows.AsSpan(FirstRow(local), StencilOf(local).Size))
            {
                if (row >= 0)
                    ProcessorCache.Prefetch(target + starts[row], sizeof(double) * Math.Min(64, starts[row + 1] - starts[row] + 7));
            }
        }
    }

    /// <summary>Adds a local matrix, of which a symmetric pattern reads the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Scatter(int local, LocalMatrix matrix, double[] values)
    {
        if (isWeighted[local])
            ApplyWeights(local, matrix);
        var own = rows.AsSpan(FirstRow(local), StencilOf(local).Size);
        var starts = stackalloc int[own.Length];
        for (var i = 0; i < own.Length; i++)
            starts[i] = Pattern.Rows.Starts[Math.Max(0, own[i])] - 1;

        fixed (double* entries = matrix.Entries, target = values)
        fixed (ushort* firstPlace = &places[FirstPlace(local)])
        {
            var place = firstPlace;
            var (stride, upperOnly) = (matrix.Stride, isSymmetric ? -1 : 0);
            for (var i = 0; i < own.Length; i++)
            {
                var row = entries + i * stride;
                for (int j = 0, start = starts[i], end = upperOnly < 0 ? i + 1 : own.Length; j < end; j++, place++)
                {
                    // An upper triangle has the entry in the earlier row. A branch for that would be unpredictable.
                    var lead = starts[j] - start;
                    if (*place is > 0 and < FarPlace)
                        target[start + (lead & (lead >> 31) & upperOnly) + *place] += row[j];
                    else if (*place == FarPlace)
                        target[Pattern.IndexOf(own[i], own[j])] += row[j];
                }
            }
        }
    }

    private int EntryCount(int size) => isSymmetric ? size * (size + 1) / 2 : size * size;

    private Stencil StencilOf(int local) => local < cells ? CellStencil : FacetStencil;

    private int FirstRow(int local) => Math.Min(local, cells) * CellStencil.Size + Math.Max(0, local - cells) * FacetStencil.Size;

    private int FirstPlace(int local) => Math.Min(local, cells) * EntryCount(CellStencil.Size) + Math.Max(0, local - cells) * EntryCount(FacetStencil.Size);

    private int LocalOfRow(int row) => row < cells * CellStencil.Size ? row / CellStencil.Size : cells + (row - cells * CellStencil.Size) / FacetStencil.Size;

    private void ListDofs(int local, Span<int> dofs) =>
        StencilOf(local).ListDofs(local < cells ? patches.Cells[local] : patches.InteriorFacets[local - cells], dofs);

    private int[] ListUnknowns(bool mayRepeat)
    {
        var all = GC.AllocateUninitializedArray<int>(FirstRow(isWeighted.Length));
        Parallelism.For(isWeighted.Length, 2048, (start, end) =>
        {
            for (var local = start; local < end; local++)
            {
                var own = all.AsSpan(FirstRow(local), StencilOf(local).Size);
                ListDofs(local, own);
                for (var index = 0; index < own.Length; index++)
                {
                    isWeighted[local] |= unknowns.IsTied(own[index]);
                    own[index] = unknowns.OfDof[own[index]];
                    isWeighted[local] |= mayRepeat && own[..index].Contains(own[index]);
                }
            }
        });
        return all;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListColumns(int row, ReadOnlySpan<int> incidence, int[] marks, List<int> found)
    {
        var lowest = isSymmetric ? row : 0;
        foreach (var entry in incidence)
        {
            var local = LocalOfRow(entry);
            foreach (var column in rows.AsSpan(FirstRow(local), StencilOf(local).Size))
            {
                if (column < lowest || marks[column] == row + 1)
                    continue;
                marks[column] = row + 1;
                found.Add(column);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPlaces(int row, ReadOnlySpan<int> incidence, int[] marks)
    {
        var (place, lowest) = (0, isSymmetric ? row : 0);
        foreach (var column in Pattern.Rows[row])
            marks[column] = ++place;
        foreach (var entry in incidence)
        {
            var local = LocalOfRow(entry);
            var columns = rows.AsSpan(FirstRow(local), StencilOf(local).Size);
            var (i, first) = (entry - FirstRow(local), FirstPlace(local));
            for (var j = 0; j < columns.Length; j++)
            {
                if (columns[j] >= lowest)
                    places[first + (isSymmetric ? EntryCount(Math.Max(i, j)) + Math.Min(i, j) : i * columns.Length + j)] =
                        (ushort)Math.Min(marks[columns[j]], FarPlace);
            }
        }
    }

    private void ApplyWeights(int local, LocalMatrix matrix)
    {
        Span<int> dofs = stackalloc int[StencilOf(local).Size];
        ListDofs(local, dofs);
        for (var i = 0; i < dofs.Length; i++)
        {
            for (var j = 0; j < (isSymmetric ? i + 1 : dofs.Length); j++)
            {
                // An entry that lands on the diagonal stands for its mirror image too.
                var copies = isSymmetric && i != j && unknowns.OfDof[dofs[i]] == unknowns.OfDof[dofs[j]] ? 2 : 1;
                matrix.Entries[i * matrix.Stride + j] *= copies * unknowns.Weights[dofs[i]] * unknowns.Weights[dofs[j]];
            }
        }
    }
}
