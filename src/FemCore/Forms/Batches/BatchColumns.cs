namespace FemCore;

/// <summary>
/// What has been evaluated in a batch. A quantity is found at all points when it is first read at one, which gives the
/// kernels their length, and is then kept until the batch moves on.
/// </summary>
internal sealed class BatchColumns(Batch batch)
{
    private Column[] columns = [];

    /// <summary>The column of a source and a kind of reading. If it is stale, the caller must fill it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Column Of(object source, int kind)
    {
        foreach (var column in columns)
        {
            if (column.Source == source && column.Kind == kind)
                return column;
        }

        return Add(source, kind);
    }

    /// <summary>A lambda may be made anew for each point, and then takes the column of its equal.</summary>
    private Column Add(object source, int kind)
    {
        var found = Array.Find(columns, column => column.Kind == kind && column.Source.Equals(source));
        if (found is null)
        {
            found = new Column(batch) { Source = source, Kind = kind };
            var isCrowded = columns.Length >= CellSampler.RememberedFields;
            columns = [.. isCrowded ? Array.FindAll(columns, column => !column.IsStale) : columns, found];
        }

        found.Source = source;
        return found;
    }

    internal sealed class Column(Batch batch)
    {
        private AlignedArray<Lanes> values = new(0);

        public required object Source { get; set; }

        public int Kind { get; init; }

        public long Visit { get; private set; } = -1;

        /// <summary>Whether its room has just been taken, and holds nothing of an earlier batch.</summary>
        public bool IsNew { get; private set; }

        public bool IsStale => Visit != batch.Visit;

        /// <summary>The entry at the batch's present point.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ref T Present<T>()
            where T : struct => ref Unsafe.Add(ref Unsafe.As<Lanes, T>(ref values[0]), batch.Index);

        /// <summary>The room for some lanes at each point, which the caller now fills.</summary>
        public Span<Lanes> Renew(int width)
        {
            IsNew = values.Length != width * batch.PointCount;
            if (IsNew)
                values = new AlignedArray<Lanes>(width * batch.PointCount);
            Visit = batch.Visit;
            return values.Span;
        }
    }
}
