namespace FemCore;

/// <summary>
/// What has been evaluated in a batch. A quantity is found at all points when it is first read at one, which gives the
/// kernels their length, and is then kept until the batch moves on.
/// </summary>
internal sealed class BatchColumns(Batch batch)
{
    private Column[] columns = [];

    /// <summary>The column of a source, and of a field's parts. If it is stale, the caller must fill it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Column Of(object source, JetParts parts = JetParts.None)
    {
        foreach (var column in columns)
        {
            if (column.Source == source && column.Parts == parts)
                return column;
        }

        return Add(source, parts);
    }

    /// <summary>A lambda may be made anew for each point, and then takes the column of its equal.</summary>
    private Column Add(object source, JetParts parts)
    {
        var found = Array.Find(columns, column => column.Parts == parts && column.Source.Equals(source));
        if (found is null)
        {
            found = new Column(batch) { Source = source, Parts = parts };
            var isCrowded = columns.Length >= CellSampler.RememberedFields;
            columns = [.. isCrowded ? Array.FindAll(columns, column => !column.IsStale) : columns, found];
        }

        found.Source = source;
        return found;
    }

    internal sealed class Column(Batch batch)
    {
        private AlignedArray<Lanes> values;
        private long visit = -1;

        public required object Source { get; set; }

        public JetParts Parts { get; init; }

        /// <summary>For a field, its dofs in the batch's layout, and its basis.</summary>
        public (int[] Dofs, LaneBasis Basis)? Interpolation { get; set; }

        public bool IsStale
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => visit != batch.Visit;
        }

        /// <summary>The entry at the batch's present point.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ref T Present<T>()
            where T : struct => ref Unsafe.Add(ref Unsafe.As<Lanes, T>(ref values[0]), batch.Index);

        /// <summary>The room for some lanes at each point, which the caller now fills.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Span<Lanes> Renew(int width)
        {
            if (visit < 0)
                values = new AlignedArray<Lanes>(width * batch.PointCount);
            visit = batch.Visit;
            return values.Span;
        }
    }
}
