namespace FemCore;

/// <summary>A sparsity pattern, with the place in it of every entry of every local matrix.</summary>
internal sealed unsafe class MatrixLayout
{
    private readonly Unknowns unknowns;
    private readonly bool isSymmetric;
    private readonly int[] starts;
    private readonly ushort[] places;

    public MatrixLayout(FunctionSpace space, Unknowns unknowns, Patches patches, bool withFacets, MatrixKind kind)
    {
        this.unknowns = unknowns;
        isSymmetric = kind == MatrixKind.SymmetricPositiveDefinite;
        Rows = new LocalRows(space, unknowns, patches, withFacets, isSymmetric);
        places = HugePages.Allocate<ushort>(Rows.Entries);
        var columns = new PatternSweep(Rows, unknowns.Count, isSymmetric).Run(places);
        starts = columns.Starts;
        Pattern = new SparsityPattern(columns, kind, unknowns.PositionsIn(space), isMirrored: !isSymmetric);
        if (
            space.Mesh.Geometry.Unmoved != space.Mesh.Geometry
            && space.PositionsIn(space.Mesh.Geometry.Unmoved) is var first
        )
            Pattern.OrderingPositionOf = unknown => first[unknowns.Dofs[unknown]];
    }

    public SparsityPattern Pattern { get; }

    public LocalRows Rows { get; }

    /// <summary>Starts to fetch the rows of a local matrix, which then arrive while it is computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prefetch(int local, double[] values)
    {
        fixed (double* target = values)
        {
            foreach (var row in Rows[local])
            {
                if (row >= 0)
                    ProcessorCache.Prefetch(
                        target + starts[row],
                        sizeof(double) * Math.Min(64, starts[row + 1] - starts[row] + 7)
                    );
            }
        }
    }

    /// <summary>Adds a local matrix, of which a symmetric pattern reads the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int local, ReadOnlySpan<double> matrix, int stride, double[] values)
    {
        if (Rows.IsSpecial[local])
        {
            ScatterWithCare(local, matrix, stride, values);
            return;
        }

        var own = Rows[local];
        var befores = stackalloc int[own.Length];
        for (var i = 0; i < own.Length; i++)
            befores[i] = starts[own[i]] - 1;
        fixed (
            double* entries = matrix,
                target = values
        )
        fixed (ushort* place = &places[Rows.FirstEntry(local)])
        {
            if (isSymmetric)
                AddTriangle(entries, own.Length, stride, befores, place, target);
            else
                AddSquare(entries, own.Length, stride, befores, place, target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTriangle(
        double* entries,
        nint size,
        nint stride,
        int* befores,
        ushort* places,
        double* target
    )
    {
        for (nint i = 0; i < size; places += ++i, entries += stride)
        {
            nint before = befores[i];
            var row = target + before;
            for (nint j = 0; j <= i; j++)
            {
                // An upper triangle has the entry in the earlier row. A branch for that would be unpredictable.
                var lead = befores[j] - before;
                row[(lead & (lead >> 31)) + places[j]] += entries[j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquare(double* entries, nint size, nint stride, int* befores, ushort* places, double* target)
    {
        for (nint i = 0; i < size; i++, places += size, entries += stride)
        {
            var row = target + befores[i];
            for (nint j = 0; j < size; j++)
                row[places[j]] += entries[j];
        }
    }

    /// <summary>The same with fixed and tied dofs, repeated unknowns and long rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScatterWithCare(int local, ReadOnlySpan<double> matrix, int stride, double[] values)
    {
        var own = Rows[local];
        Span<int> dofs = stackalloc int[own.Length];
        Rows.ListDofs(local, dofs);
        Span<double> weights = stackalloc double[own.Length];
        Span<int> befores = stackalloc int[own.Length];
        var hasLongRow = false;
        for (var i = 0; i < own.Length; i++)
        {
            weights[i] = unknowns.Weights[dofs[i]];
            befores[i] = own[i] < 0 ? 0 : starts[own[i]] - 1;
            hasLongRow |= own[i] >= 0 && starts[own[i] + 1] - starts[own[i]] >= PatternSweep.LongRow;
        }

        for (int i = 0, first = Rows.FirstEntry(local), count; i < own.Length; i++, first += count)
        {
            count = isSymmetric ? i + 1 : own.Length;
            var entries = matrix.Slice(i * stride, count);
            var offsets = places.AsSpan(first, count);
            for (var j = 0; own[i] >= 0 && j < entries.Length; j++)
            {
                if (own[j] < 0)
                    continue;
                var before = isSymmetric ? Math.Min(befores[i], befores[j]) : befores[i];
                var index = hasLongRow ? Pattern.IndexOf(own[i], own[j]) : before + offsets[j];

                // An entry that lands on the diagonal stands for its mirror image too.
                var copies = isSymmetric && i != j && own[i] == own[j] ? 2 : 1;
                values[index] += copies * weights[i] * weights[j] * entries[j];
            }
        }
    }
}
