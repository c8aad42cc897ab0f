using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Factors stored as <typeparamref name="T"/>. All arithmetic is in double precision: rounding only the finished
/// factors to single precision perturbs a solve by about the square root of the condition number, and halves its memory
/// traffic.
/// </summary>
internal sealed unsafe class TypedFactors<T> : SupernodalFactors
    where T : unmanaged
{
    private const int Block = Front.Block;

    // The fronts that are open at once, with their children's updates, fit into this many of the largest panel.
    private const long WorkingPanels = 4;

    // A row of a front has its value and, on the way down, a sum that is four lanes wide.
    private const int Lanes = 4;
    private const int WorkPerRow = 1 + Lanes;

    // Past the start of a front, the processor sees the stream and fetches ahead by itself.
    private const int MostBytesToPrefetch = 1 << 14;

    private readonly FrontTree tree;
    private readonly NativeBuffer storage;
    private readonly FrontMemory memory;
    private readonly double[] permuted;
    private readonly double[] updates;
    private TreeSchedule? schedule;

    public TypedFactors(FrontTree tree)
    {
        var bytes = tree.Sides * tree.Entries * sizeof(T);
        var workingBytes = WorkingPanels * sizeof(double) * tree.LargestPanel;
        Capacity.RequireMemory(
            bytes + workingBytes,
            Invariant($"The factorisation of {tree.Order.Length:N0} unknowns")
        );
        this.tree = tree;
        storage = new NativeBuffer(bytes);
        permuted = new double[tree.Order.Length];
        updates = new double[tree.UpdateLength];
        memory = new FrontMemory(workingBytes);
    }

    private TypedFactors(FrontTree tree, NativeBuffer storage, FrontMemory memory, double[] permuted, double[] updates)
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

    public override int? Factorise(double[] values, TileKernel kernel, double[]? pivotFloors = null)
    {
        var floorsInOrder = pivotFloors is null ? null : Array.ConvertAll(tree.Order, unknown => pivotFloors[unknown]);
        using var elimination = new Elimination(tree, values, kernel, this, memory, floorsInOrder);
        return elimination.Run(Schedule);
    }

    /// <summary>Solves with L on the way up the tree, and with U on the way down.</summary>
    public override void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        var plan = Schedule;
        var stepsUp = plan.Tasks.Length;
        fixed (double* pinnedLoad = rightHandSide)
        fixed (double* pinnedSolution = solution)
        {
            var load = pinnedLoad;
            var result = pinnedSolution;
            TaskQueue.Run(2 * stepsUp, plan.Threads, NewWorkspace, (work, step, queue) =>
            {
                if (step < stepsUp)
                    GoUp(plan, step, queue, work, load);
                else
                    GoDown(plan, plan.TaskOnTheWayDown(step - stepsUp), queue, work, result);
            });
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
        typeof(T) == typeof(double) ? new TypedFactors<RoundedEntry>(tree, storage, memory, permuted, updates) : this;

    public override void Dispose()
    {
        storage.Dispose();
        memory.Dispose();
    }

    private double[] NewWorkspace() => new double[WorkPerRow * tree.MostRows];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GoUp(TreeSchedule plan, int task, TaskQueue queue, double[] work, double* load)
    {
        var (first, last) = plan.Tasks[task];
        if (task >= plan.Subtrees)
        {
            foreach (var child in tree.Fronts[last].Children)
                queue.WaitFor(plan.TaskOfFront[child]);
        }

        for (var index = first; index <= last; index++)
            Forward(tree.Fronts[index], work, load);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GoDown(TreeSchedule plan, int task, TaskQueue queue, double[] work, double* solution)
    {
        // The root waits for its own step on the way up.
        var parent = plan.ParentTasks[task];
        queue.WaitFor(parent < 0 ? task : plan.Tasks.Length + plan.StepOnTheWayDown(parent));
        var (first, last) = plan.Tasks[task];
        for (var index = last; index >= first; index--)
        {
            Prefetch(tree.Fronts[Math.Max(first, index - 1)]);
            Backward(tree.Fronts[index], work, solution);
        }
    }

    /// <summary>The way down meets the fronts in falling order, which the processor does not foresee.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prefetch(Front front) =>
        ProcessorCache.Prefetch(
            (T*)storage.Start + (tree.Sides - 1) * tree.Entries + front.FactorOffset,
            Math.Min(MostBytesToPrefetch, sizeof(T) * front.StoredOffset(front.Blocks))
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
                StoredBlock<T>.SubtractProduct(rows + target, entries, rows, solved, fromZero: false);
                if (block < front.PivotBlocks)
                    StoredBlock<T>.SubtractProduct(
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
        work.AsSpan(0, rowCount + Lanes * front.PaddedPivots).Clear();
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
                StoredBlock<T>.AddTransposed(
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
                        StoredBlock<T>.Load(entries + pivot * Block) * top
                            + StoredBlock<T>.Load(entries + pivot * Block + 4) * bottom
                    );
                StoredBlock<T>.AddTransposed(sums, entries, rows + first, first);
            }

            for (var pivot = 0; pivot < own.Length; pivot++)
            {
                own[pivot] = rows[pivot];
                solution[tree.Order[front.FirstPivot + pivot]] = rows[pivot];
            }
        }
    }
}
