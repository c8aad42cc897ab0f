namespace FemCore;

/// <summary>
/// Finds the matrix entries that each front takes in: those whose earlier unknown is one of its pivots. At first it keeps only
/// the rows in which to look, because a target for every entry takes as much memory as the matrix. A front that is
/// filled again and again, as in a run in time, keeps those targets too.
/// </summary>
internal sealed class FrontSources
{
    private const int FillsBeforeKeeping = 4;

    private readonly SparsityPattern pattern;
    private readonly Front[] fronts;
    private readonly int[] placeOf;
    private readonly Groups rowsOfFront;
    private readonly (int Fills, Move[]? Moves)[] kept;

    public FrontSources(SparsityPattern pattern, Front[] fronts, int[] placeOf, int[] frontOfPlace)
    {
        this.pattern = pattern;
        this.fronts = fronts;
        this.placeOf = placeOf;
        kept = new (int, Move[]?)[fronts.Length];
        rowsOfFront = Groups
            .Build(
                pattern.Size,
                () => new int[fronts.Length],
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (marks, row, found) =>
                {
                    var place = placeOf[row];
                    foreach (var column in pattern.Rows[row])
                    {
                        var front = frontOfPlace[Math.Min(place, placeOf[column])];
                        if (marks[front] != row + 1)
                            found.Add(front);
                        marks[front] = row + 1;
                    }
                }
            )
            .Transpose(fronts.Length);
    }

    /// <summary>One thread's scratch space for <see cref="Fill"/>.</summary>
    public int[] CreateWorkspace() => GC.AllocateUninitializedArray<int>(pattern.Size);

    /// <summary>
    /// Sets a front's panels to its entries of a matrix. Those above the diagonal of an LU go to the second panel,
    /// transposed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int index, Span<double> panels, double[] values, int[] offsetOfPlace)
    {
        panels.Clear();
        ref var own = ref kept[index];
        if (own.Moves is { } moves)
        {
            foreach (var move in moves)
                panels[move.Target] = values[move.Source];
            return;
        }

        var found = ++own.Fills > FillsBeforeKeeping ? new List<Move>() : null;
        Search(index, panels, values, offsetOfPlace, found);
        own.Moves = found?.ToArray();
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Search(int index, Span<double> panels, double[] values, int[] offsetOfPlace, List<Move>? found)
    {
        var front = fronts[index];
        var places = placeOf;
        var starts = pattern.Rows.Starts;
        var first = front.FirstPivot;
        var pivots = front.Pivots;
        var upper = pattern.IsSymmetric ? 0 : (int)front.PanelSize;
        for (var pivot = 0; pivot < pivots; pivot++)
            offsetOfPlace[first + pivot] = front.PanelOffset(pivot);
        var border = front.Border;
        for (var row = 0; row < border.Length; row++)
            offsetOfPlace[border[row]] = front.PanelOffset(front.PaddedPivots + row);

        foreach (var row in rowsOfFront[index])
        {
            var columns = pattern.Rows[row];
            var entries = values.AsSpan(starts[row], columns.Length);
            var i = places[row];
            for (var entry = 0; entry < columns.Length; entry++)
            {
                var j = places[columns[entry]];
                var pivot = Math.Min(i, j) - first;
                if ((uint)pivot >= (uint)pivots)
                    continue;
                var target = (i < j ? upper : 0) + offsetOfPlace[Math.Max(i, j)] + pivot * Front.Block;
                panels[target] = entries[entry];
                found?.Add(new Move(starts[row] + entry, target));
            }
        }
    }

    private readonly record struct Move(int Source, int Target);
}
