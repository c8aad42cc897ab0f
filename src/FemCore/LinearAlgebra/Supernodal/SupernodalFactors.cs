using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>The triangular factors of a <see cref="FrontTree"/>, and the solves with them.</summary>
internal abstract unsafe class SupernodalFactors : IDisposable
{
    /// <summary>Returns the unknown whose pivot was unusable, if there is one.</summary>
    public abstract int? Factorise(double[] values, TileKernel kernel);

    public abstract void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution);

    /// <summary>Keeps columns of eight finished entries.</summary>
    public abstract void Store(long offset, double* source, int columns);

    public abstract void CommitMemory();

    /// <summary>
    /// A view that solves exactly as these factors would in single precision. It shares their memory.
    /// </summary>
    public abstract SupernodalFactors Rounded();

    public abstract void Dispose();
}

/// <summary>An entry that is stored in double precision, and rounded to single precision whenever it is read.</summary>
internal readonly record struct RoundedEntry(double Value);

/// <summary>
/// Factors stored as <typeparamref name="T"/>. All arithmetic is in double precision: rounding only the finished
/// factors to single precision perturbs a solve by about the square root of the condition number, and halves its memory
/// traffic.
/// </summary>
internal sealed unsafe class SupernodalFactors<T> : SupernodalFactors
    where T : unmanaged
{
    private const int Block = Front.Block;

    private readonly FrontTree tree;
    private readonly NativeBuffer storage;
    private readonly FrontMemory memory;
    private readonly double[] permuted;
    private readonly double[] updates;
    private TreeSchedule? schedule;

    public SupernodalFactors(FrontTree tree)
    {
        var bytes = tree.Sides * tree.Entries * sizeof(T);
        Capacity.RequireMemory(
            bytes + 4.0 * sizeof(double) * tree.LargestPanel,
            Invariant($"The factorisation of {tree.Order.Length:N0} unknowns")
        );
        this.tree = tree;
        storage = new NativeBuffer(bytes);
        permuted = new double[tree.Order.Length];
        updates = new double[tree.UpdateLength];
        memory = new FrontMemory(4L * sizeof(double) * tree.LargestPanel);
    }

    private SupernodalFactors(
        FrontTree tree,
        NativeBuffer storage,
        FrontMemory memory,
        double[] permuted,
        double[] updates
    )
    {
        this.tree = tree;
        this.storage = storage;
        this.memory = memory;
        this.permuted = permuted;
        this.updates = updates;
    }

    private TreeSchedule Schedule =>
        schedule?.Threads == Parallelism.Threads
            ? schedule
            : schedule = new TreeSchedule(tree.Fronts, Parallelism.Threads);

    public override int? Factorise(double[] values, TileKernel kernel)
    {
        using var elimination = new Elimination(tree, values, kernel, this, memory);
        return elimination.Run(Schedule);
    }

    public override void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        var plan = Schedule;
        var count = plan.Tasks.Length;
        fixed (
            double* pinnedLoad = rightHandSide,
                pinnedSolution = solution
        )
        {
            var load = (nint)pinnedLoad;
            var result = (nint)pinnedSolution;
            TaskQueue.Run(
                2 * count,
                plan.Threads,
                () => new double[5 * tree.MostRows],
                (work, step, queue) =>
                {
                    // On the way back, the top fronts go from the root down, and then the subtrees from the largest.
                    var task =
                        step < count ? step
                        : step < 2 * count - plan.Subtrees ? 2 * count - 1 - step
                        : step - (2 * count - plan.Subtrees);
                    var (first, last) = plan.Tasks[task];
                    if (step >= count)
                    {
                        queue.WaitFor(plan.ParentTasks[task] < 0 ? task : 2 * count - 1 - plan.ParentTasks[task]);
                        for (var index = last; index >= first; index--)
                        {
                            Prefetch(tree.Fronts[Math.Max(first, index - 1)]);
                            Backward(tree.Fronts[index], work, (double*)result);
                        }

                        return;
                    }

                    foreach (var child in task < plan.Subtrees ? [] : tree.Fronts[last].Children)
                        queue.WaitFor(plan.TaskOfFront[child]);
                    for (var index = first; index <= last; index++)
                        Forward(tree.Fronts[index], work, (double*)load);
                }
            );
        }

        GC.KeepAlive(storage);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Store(long offset, double* source, int columns)
    {
        var target = (T*)storage.Start + offset;
        if (typeof(T) == typeof(double))
        {
            Unsafe.CopyBlock(target, source, (uint)(columns * Block * sizeof(double)));
            return;
        }

        for (var end = source + columns * Block; source < end; source += Block, target += Block)
            Vector256.Narrow(Vector256.Load(source), Vector256.Load(source + 4)).Store((float*)target);
    }

    public override void CommitMemory() => storage.Commit();

    public override SupernodalFactors Rounded() =>
        typeof(T) == typeof(double)
            ? new SupernodalFactors<RoundedEntry>(tree, storage, memory, permuted, updates)
            : this;

    public override void Dispose()
    {
        storage.Dispose();
        memory.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(T* entries)
    {
        if (typeof(T) == typeof(float))
            return Vector256.WidenLower(Vector128.Load((float*)entries).ToVector256Unsafe());
        var exact = Vector256.Load((double*)entries);
        return typeof(T) == typeof(double) ? exact : Vector256.WidenLower(Vector256.Narrow(exact, exact));
    }

    /// <summary>Sets eight values to (them, or zero) minus a block of rows times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractProduct(double* target, T* block, double* vector, int columns, bool fromZero)
    {
        Vector256<double> evenTop = default,
            evenBottom = default,
            oddTop = default,
            oddBottom = default;
        for (var end = vector + columns - 1; vector < end; vector += 2, block += 2 * Block)
        {
            var even = Vector256.Create(vector[0]);
            var odd = Vector256.Create(vector[1]);
            evenTop = Simd.MultiplyAdd(Load(block), even, evenTop);
            evenBottom = Simd.MultiplyAdd(Load(block + 4), even, evenBottom);
            oddTop = Simd.MultiplyAdd(Load(block + 8), odd, oddTop);
            oddBottom = Simd.MultiplyAdd(Load(block + 12), odd, oddBottom);
        }

        if (columns % 2 == 1)
        {
            evenTop = evenTop + *vector * Load(block);
            evenBottom = evenBottom + *vector * Load(block + 4);
        }
        ((fromZero ? default : Vector256.Load(target)) - (evenTop + oddTop)).Store(target);
        ((fromZero ? default : Vector256.Load(target + 4)) - (evenBottom + oddBottom)).Store(target + 4);
    }

    /// <summary>
    /// Adds a transposed block times eight values to sums that are kept four lanes wide until they are needed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTransposed(Vector256<double>* sums, T* block, double* vector, int columns)
    {
        var top = Vector256.Load(vector);
        var bottom = Vector256.Load(vector + 4);
        for (var end = sums + columns; sums < end; sums++, block += Block)
            *sums = Simd.MultiplyAdd(Load(block), top, Simd.MultiplyAdd(Load(block + 4), bottom, *sums));
    }

    /// <summary>The way back meets the fronts in falling order.</summary>
    private void Prefetch(Front front) =>
        ProcessorCache.Prefetch(
            (T*)storage.Start + (tree.Sides - 1) * tree.Entries + front.FactorOffset,
            Math.Min(1 << 14, sizeof(T) * front.StoredOffset(front.Blocks))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(Front front, double[] work, double* load)
    {
        work.AsSpan(0, front.Blocks * Block).Clear();
        var order = tree.Order.AsSpan(front.FirstPivot, front.Pivots);
        fixed (double* rows = work)
        {
            for (var pivot = 0; pivot < order.Length; pivot++)
                rows[pivot] = load[order[pivot]];
            foreach (var child in front.Children)
            {
                var places = tree.Fronts[child].RowsInParent;
                var update = updates.AsSpan(tree.Fronts[child].UpdateOffset, places.Length);
                for (var row = 0; row < places.Length; row++)
                    rows[places[row]] += update[row];
            }

            var entries = (T*)storage.Start + front.FactorOffset;
            for (int block = 0, blocks = front.Blocks; block < blocks; entries += Block * front.StoredColumns(block++))
            {
                var target = block * Block;
                var solved = Math.Min(block * Block, front.Pivots);
                SubtractProduct(rows + target, entries, rows, solved, fromZero: false);
                if (block < front.PivotBlocks)
                    SubtractProduct(
                        rows + target,
                        entries + solved * Block,
                        rows + target,
                        front.StoredColumns(block) - solved,
                        fromZero: true
                    );
            }
        }

        work.AsSpan(0, front.Pivots).CopyTo(permuted.AsSpan(front.FirstPivot));
        work.AsSpan(front.PaddedPivots, front.Border.Length).CopyTo(updates.AsSpan(front.UpdateOffset));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(Front front, double[] work, double* solution)
    {
        var border = front.Border;
        var rowCount = front.Blocks * Block;
        work.AsSpan(0, rowCount + 4 * front.PaddedPivots).Clear();
        var own = permuted.AsSpan(front.FirstPivot, front.Pivots);
        fixed (double* rows = work)
        {
            var sums = (Vector256<double>*)(rows + rowCount);
            for (var row = 0; row < border.Length; row++)
                rows[front.PaddedPivots + row] = permuted[border[row]];
            var entries =
                (T*)storage.Start
                + (tree.Sides - 1) * tree.Entries
                + front.FactorOffset
                + front.StoredOffset(front.PivotBlocks);

            // The border's blocks may come in any order, and memory is read fastest forwards.
            for (var block = front.PivotBlocks; block < front.Blocks; block++)
                AddTransposed(
                    sums,
                    entries + (long)(block - front.PivotBlocks) * Block * front.Pivots,
                    rows + block * Block,
                    front.Pivots
                );
            for (var block = front.PivotBlocks - 1; block >= 0; block--)
            {
                var first = block * Block;
                var end = front.StoredColumns(block);
                entries -= Block * end;
                for (var pivot = first; pivot < end; pivot++)
                    rows[pivot] = Vector256.Sum(sums[pivot]) - own[pivot];
                var top = Vector256.Load(rows + first);
                var bottom = Vector256.Load(rows + first + 4);
                for (var pivot = first; pivot < end; pivot++)
                    rows[pivot] = Vector256.Sum(
                        Load(entries + pivot * Block) * top + Load(entries + pivot * Block + 4) * bottom
                    );
                AddTransposed(sums, entries, rows + first, first);
            }

            for (var pivot = 0; pivot < own.Length; pivot++)
                solution[tree.Order[front.FirstPivot + pivot]] = own[pivot] = rows[pivot];
        }
    }
}
