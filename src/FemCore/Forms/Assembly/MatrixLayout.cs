using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// A sparsity pattern, with the place in it of every entry of every local matrix. The local matrices are numbered through
/// the cells of the patches and then through their inner facets; a boundary facet adds to that of its cell.
/// </summary>
internal sealed class MatrixLayout
{
    private readonly Unknowns unknowns;
    private readonly Patches patches;
    private readonly bool isSymmetric;
    private readonly int cells;
    private readonly int[] places;

    // Whether a local matrix has a tied dof, or one unknown twice, so that its entries need weights.
    private readonly bool[] isWeighted;

    public MatrixLayout(FunctionSpace space, Unknowns unknowns, Patches patches, bool withFacets, MatrixKind kind)
    {
        (this.unknowns, this.patches, isSymmetric, cells) = (unknowns, patches, kind == MatrixKind.SymmetricPositiveDefinite, patches.Cells.Length);
        (CellStencil, FacetStencil) = (new(space, spansFacet: false), new(space, spansFacet: true));
        isWeighted = new bool[cells + (withFacets ? patches.InteriorFacets.Length : 0)];
        var what = Invariant($"The matrix of {unknowns.Count:N0} unknowns");
        var entries = Capacity.RequireIndices((double)cells * EntryCount(CellStencil.Size) + (double)(isWeighted.Length - cells) * EntryCount(FacetStencil.Size), what);
        Capacity.RequireMemory(12.0 * entries, what);

        var rows = ListUnknowns(space.Mesh.PeriodicSides.Count > 0);
        var incidence = Groups.ByKey(rows, unknowns.Count);
        var columns = Groups.Build(unknowns.Count, () => new int[unknowns.Count], (marks, row, found) => ListColumns(row, incidence[row], rows, marks, found));
        Pattern = new(columns, kind, Array.ConvertAll(unknowns.Dofs, dof => space.Positions[dof]));
        places = new int[entries];
        Parallelism.For(unknowns.Count, 1024, () => new int[unknowns.Count], (marks, start, end) =>
        {
            for (var row = start; row < end; row++)
                FindPlaces(row, incidence[row], rows, marks);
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
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Entries.AsSpan(i * matrix.Stride, isSymmetric ? i + 1 : size);
            var targets = remaining[..row.Length];
            for (var j = 0; j < row.Length; j++)
            {
                // Places count from 1, and 0 marks an entry of a fixed dof.
                if (targets[j] != 0)
                    values[targets[j] - 1] += row[j];
            }

            remaining = remaining[row.Length..];
        }
    }

    private int EntryCount(int size) => isSymmetric ? size * (size + 1) / 2 : size * size;

    private Stencil StencilOf(int local) => local < cells ? CellStencil : FacetStencil;

    private int FirstRow(int local) => Math.Min(local, cells) * CellStencil.Size + Math.Max(0, local - cells) * FacetStencil.Size;

    private int FirstPlace(int local) => Math.Min(local, cells) * EntryCount(CellStencil.Size) + Math.Max(0, local - cells) * EntryCount(FacetStencil.Size);

    private int LocalOfRow(int row) => row < cells * CellStencil.Size ? row / CellStencil.Size : cells + (row - cells * CellStencil.Size) / FacetStencil.Size;

    private void ListDofs(int local, Span<int> dofs) => StencilOf(local).ListDofs(local < cells ? patches.Cells[local] : patches.InteriorFacets[local - cells], dofs);

    /// <summary>The unknown of each row of each local matrix.</summary>
    private int[] ListUnknowns(bool mayRepeat)
    {
        var rows = GC.AllocateUninitializedArray<int>(FirstRow(isWeighted.Length));
        Parallelism.For(isWeighted.Length, 2048, (start, end) =>
        {
            for (var local = start; local < end; local++)
            {
                var own = rows.AsSpan(FirstRow(local), StencilOf(local).Size);
                ListDofs(local, own);
                for (var index = 0; index < own.Length; index++)
                {
                    isWeighted[local] |= unknowns.IsTied(own[index]);
                    own[index] = unknowns.OfDof[own[index]];
                    isWeighted[local] |= mayRepeat && own[..index].Contains(own[index]);
                }
            }
        });
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListColumns(int row, ReadOnlySpan<int> incidence, int[] rows, int[] marks, List<int> found)
    {
        var (first, lowest) = (found.Count, isSymmetric ? row : 0);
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

        CollectionsMarshal.AsSpan(found)[first..].Sort();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPlaces(int row, ReadOnlySpan<int> incidence, int[] rows, int[] marks)
    {
        var (place, lowest) = (Pattern.Rows.Starts[row], isSymmetric ? row : 0);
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
                    places[first + (isSymmetric ? EntryCount(Math.Max(i, j)) + Math.Min(i, j) : i * columns.Length + j)] = marks[columns[j]];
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
