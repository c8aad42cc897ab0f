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

    /// <summary>Adds a local matrix, of which a symmetric pattern reads the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int local, LocalMatrix matrix, double[] values)
    {
        var size = StencilOf(local).Size;
        if (isWeighted[local])
            ApplyWeights(local, matrix);
        var remaining = places.AsSpan(FirstPlace(local), EntryCount(size));
        var own = rows.AsSpan(FirstRow(local), size);
        var (starts, upperOnly) = (Pattern.Rows.Starts, isSymmetric);
        for (var i = 0; i < own.Length; i++)
        {
            var row = matrix.Entries.AsSpan(i * matrix.Stride, upperOnly ? i + 1 : size);
            var targets = remaining[..row.Length];
            var columns = own[..row.Length];
            var unknown = own[i];
            for (var j = 0; j < row.Length; j++)
            {
                if (targets[j] is > 0 and < FarPlace)
                    values[starts[upperOnly ? Math.Min(unknown, columns[j]) : unknown] + targets[j] - 1] += row[j];
                else if (targets[j] == FarPlace)
                    values[Pattern.IndexOf(unknown, columns[j])] += row[j];
            }

            remaining = remaining[row.Length..];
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
