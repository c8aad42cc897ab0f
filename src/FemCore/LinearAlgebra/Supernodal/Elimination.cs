namespace FemCore;

/// <summary>
/// One multifrontal factorisation (Duff and Reid, 1983). Eliminating an unknown couples all its neighbours, so the work
/// falls into small dense matrices, the fronts. A front gathers its matrix entries and its children's updates,
/// eliminates its pivots, and passes the Schur complement on its border to its parent as an update.
/// </summary>
/// <remarks>
/// The panel of a front holds the columns of its pivots. LU keeps two lower triangles or sides, L and Uᵀ, each updated
/// with the other as its partner; Cholesky's one side is its own partner. Pivots are never exchanged, so the shapes of
/// all fronts are known before any value is.
/// </remarks>
internal sealed unsafe class Elimination(
    FrontTree tree,
    double[] values,
    TileKernel kernel,
    SupernodalFactors factors,
    FrontMemory memory,
    double[]? pivotFloors
) : IDisposable
{
    private const int Block = Front.Block;
    private const int Tile = Block * Block;

    // Blocks of rows that are worked on together. Each block that they meet is then read from memory once for all of
    // them, and a band is still small enough to be a task when threads share a front.
    private const int Band = 4;

    private readonly double*[] panels = new double*[tree.Fronts.Length];
    private readonly double*[] updates = new double*[tree.Fronts.Length];
    private readonly int sides = tree.Sides;
    private readonly CancellationToken cancellationToken = Parallelism.CancellationToken;

    private delegate void Step(int[] workspace, TaskQueue queue);

    /// <summary>Returns the unknown whose pivot was unusable, if there is one.</summary>
    public int? Run(TreeSchedule schedule)
    {
        var steps = Plan(schedule);
        try
        {
            TaskQueue.Run(steps.Count, schedule.Threads, tree.Sources.CreateWorkspace, (workspace, step, queue) =>
                steps[step](workspace, queue)
            );
            return null;
        }
        catch (BadPivotException exception)
        {
            return exception.Unknown;
        }
    }

    public void Dispose()
    {
        for (var index = 0; index < panels.Length; index++)
        {
            if (panels[index] is null && updates[index] is null)
                continue;
            memory.Free(ref panels[index], sides * tree.Fronts[index].PanelSize);
            memory.Free(ref updates[index], sides * tree.Fronts[index].UpdateSize);
        }

        memory.Finish();
    }

    private static void WaitForAll(TaskQueue queue, int firstStep, int endStep)
    {
        for (var step = firstStep; step < endStep; step++)
            queue.WaitFor(step);
    }

    private List<Step> Plan(TreeSchedule schedule)
    {
        var steps = new List<Step>();
        var lastStepOfTask = new int[schedule.Tasks.Length];
        foreach (var (task, (first, last)) in schedule.Tasks.Index())
        {
            if (task < schedule.Subtrees)
            {
                steps.Add((workspace, _) => EliminateSubtree(first, last, workspace));
            }
            else
            {
                var childTasks = tree.Fronts[last].Children.Select(child => schedule.TaskOfFront[child]);
                PlanSharedFront(last, [.. childTasks.Select(child => lastStepOfTask[child])], steps);
            }

            lastStepOfTask[task] = steps.Count - 1;
        }

        return steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateSubtree(int first, int last, int[] workspace)
    {
        for (var index = first; index <= last; index++)
        {
            var front = tree.Fronts[index];
            Open(index, workspace);
            AddChildren(index, 0, front.Blocks);
            for (var block = 0; block < front.Blocks; block += Band)
                EliminateRows(index, block, Math.Min(front.Blocks, block + Band), queue: null, firstBandStep: 0);
            for (var block = front.PivotBlocks; block < front.Blocks; block += Band)
                UpdateRows(index, block, Math.Min(front.Blocks, block + Band));
            Close(index);
        }
    }

    /// <summary>The same steps for a front near the root, with a task for each band of rows.</summary>
    private void PlanSharedFront(int index, int[] childSteps, List<Step> steps)
    {
        var front = tree.Fronts[index];
        var opening = steps.Count;
        steps.Add(
            (workspace, queue) =>
            {
                Open(index, workspace);
                Array.ForEach(childSteps, queue.WaitFor);
            }
        );
        for (var block = 0; block < front.Blocks; block += Band)
        {
            var first = block;
            var end = Math.Min(front.Blocks, block + Band);
            steps.Add(
                (_, queue) =>
                {
                    queue.WaitFor(opening);
                    AddChildren(index, first, end);
                    EliminateRows(index, first, end, queue, opening + 1);
                }
            );
        }

        // The lowest bands of the update are the longest, so they start first.
        var updating = steps.Count;
        for (var block = front.Blocks; block > front.PivotBlocks; block -= Band)
        {
            var first = Math.Max(front.PivotBlocks, block - Band);
            var end = block;
            steps.Add(
                (_, queue) =>
                {
                    WaitForAll(queue, opening, updating);
                    UpdateRows(index, first, end);
                }
            );
        }

        var closing = steps.Count;
        steps.Add(
            (_, queue) =>
            {
                WaitForAll(queue, opening, closing);
                Close(index);
            }
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(int index, int[] workspace)
    {
        var front = tree.Fronts[index];
        panels[index] = memory.Allocate(sides * front.PanelSize);
        updates[index] = memory.Allocate(sides * front.UpdateSize);
        tree.Sources.Fill(index, new Span<double>(panels[index], (int)(sides * front.PanelSize)), values, workspace);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Close(int index)
    {
        memory.Free(ref panels[index], sides * tree.Fronts[index].PanelSize);
        foreach (var child in tree.Fronts[index].Children)
            memory.Free(ref updates[child], sides * tree.Fronts[child].UpdateSize);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddChildren(int index, int firstBlock, int endBlock)
    {
        for (var side = 0; side < sides; side++)
            AddChildren(index, side, toPanel: true, firstBlock, endBlock);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddChildren(int index, int side, bool toPanel, int firstBlock, int endBlock)
    {
        var front = tree.Fronts[index];
        var target = toPanel ? panels[index] + side * front.PanelSize : updates[index] + side * front.UpdateSize;
        foreach (var child in front.Children)
        {
            var source = updates[child] + side * tree.Fronts[child].UpdateSize;
            ExtendAdd.Add(tree.Fronts[child], source, front, target, toPanel, firstBlock, endBlock);
        }
    }

    /// <summary>
    /// Finishes a band of the panel from left to right. With a queue, it waits for each earlier band that it reads.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateRows(int index, int firstBlock, int endBlock, TaskQueue? queue, int firstBandStep)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var front = tree.Fronts[index];
        var panel = new Panel(panels[index], front, sides);
        var scratch = stackalloc double[Tile];
        for (var column = 0; column < Math.Min(endBlock, front.PivotBlocks); column++)
        {
            if (column < firstBlock)
                queue?.WaitFor(firstBandStep + column / Band);
            var pivots = Math.Min(Block, front.Pivots - column * Block);
            for (var block = Math.Max(column, firstBlock); block < endBlock; block++)
            {
                for (var side = 0; side < sides; side++)
                {
                    var row = panel.Rows(side, block);
                    var partner = panel.PartnerRows(side, column);
                    SubtractEarlierColumns(row, partner, column);
                    if (block > column)
                        DivideByDiagonal(row + column * Tile, partner + column * Tile, pivots, scratch);
                }

                if (block == column)
                    FactoriseDiagonal(front, panel, block, pivots);
            }
        }

        Store(front, panel, firstBlock, endBlock);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubtractEarlierColumns(double* row, double* partner, int column)
    {
        if (column > 0)
            kernel.Subtract(row + column * Tile, row, partner, column * Block, fromZero: false);
    }

    /// <summary>A finished diagonal tile holds minus its inverse, so a triangular solve is one more product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DivideByDiagonal(double* tile, double* diagonal, int pivots, double* scratch)
    {
        Unsafe.CopyBlock(scratch, tile, sizeof(double) * Tile);
        kernel.Subtract(tile, scratch, diagonal, pivots, fromZero: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FactoriseDiagonal(Front front, Panel panel, int block, int pivots)
    {
        var lower = panel.Rows(0, block) + block * Tile;
        var upper = panel.PartnerRows(0, block) + block * Tile;
        var floors = pivotFloors is null ? default : pivotFloors.AsSpan(front.FirstPivot + block * Block, pivots);
        var badPivot = DiagonalTile.Factorise(lower, upper, pivots, floors);
        if (badPivot >= 0)
            throw new BadPivotException(tree.Order[front.FirstPivot + block * Block + badPivot]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(Front front, Panel panel, int firstBlock, int endBlock)
    {
        for (var side = 0; side < sides; side++)
        {
            var start = side * tree.Entries + front.FactorOffset;
            for (var block = firstBlock; block < endBlock; block++)
                factors.Store(start + front.StoredOffset(block), panel.Rows(side, block), front.StoredColumns(block));
        }
    }

    /// <summary>Forms a band of the Schur complement, −L U on the border, and adds the children's parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateRows(int index, int firstBlock, int endBlock)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var front = tree.Fronts[index];
        var panel = new Panel(panels[index], front, sides);
        var pivotBlocks = front.PivotBlocks;
        for (var side = 0; side < sides; side++)
        {
            var update = updates[index] + side * front.UpdateSize;
            for (var column = pivotBlocks; column < endBlock; column++)
            {
                var partner = panel.PartnerRows(side, column);
                for (var block = Math.Max(column, firstBlock); block < endBlock; block++)
                {
                    var tile = update + Front.TriangleOffset(block - pivotBlocks) + (column - pivotBlocks) * Tile;
                    kernel.Subtract(tile, panel.Rows(side, block), partner, front.Pivots, fromZero: true);
                }
            }

            AddChildren(index, side, toPanel: false, firstBlock, endBlock);
        }
    }

    private readonly struct Panel(double* start, Front front, int sides)
    {
        private readonly long blockStride = (long)Block * front.PaddedPivots;
        private readonly long sideStride = front.PanelSize;

        public double* Rows(int side, int block) => start + side * sideStride + block * blockStride;

        public double* PartnerRows(int side, int block) => Rows(sides - 1 - side, block);
    }

    private sealed class BadPivotException(int unknown) : ArithmeticException
    {
        public int Unknown => unknown;
    }
}
