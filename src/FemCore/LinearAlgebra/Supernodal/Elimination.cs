namespace FemCore;

/// <summary>
/// One multifrontal factorisation. A front gathers its matrix entries and its children's updates, eliminates its
/// pivots, and passes an update to its parent. LU keeps two lower triangles, L and Uᵀ, each updated with the other;
/// Cholesky's is its own partner.
/// </summary>
internal sealed unsafe class Elimination(
    FrontTree tree,
    double[] values,
    TileKernel kernel,
    SupernodalFactors factors,
    FrontMemory memory
) : IDisposable
{
    private const int Block = Front.Block;
    private const int Tile = Block * Block;

    // Blocks of rows that are worked on together, so that each block they meet is read from memory once.
    private const int Band = 4;

    private readonly double*[] panels = new double*[tree.Fronts.Length];
    private readonly double*[] updates = new double*[tree.Fronts.Length];
    private readonly int sides = tree.Sides;
    private readonly CancellationToken cancellationToken = Parallelism.CancellationToken;

    private delegate void Step(int[] workspace, TaskQueue queue);

    /// <summary>Returns the unknown whose pivot was unusable, if there is one.</summary>
    public int? Run(TreeSchedule schedule)
    {
        var steps = new List<Step>();
        var lastSteps = new int[schedule.Tasks.Length];
        foreach (var (task, (first, last)) in schedule.Tasks.Index())
        {
            if (task < schedule.Subtrees)
                steps.Add((workspace, _) => EliminateSubtree(first, last, workspace));
            else
                PlanSharedFront(
                    last,
                    [.. tree.Fronts[last].Children.Select(child => lastSteps[schedule.TaskOfFront[child]])],
                    steps
                );
            lastSteps[task] = steps.Count - 1;
        }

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
            memory.Free(ref panels[index], sides * tree.Fronts[index].PanelSize);
            memory.Free(ref updates[index], sides * tree.Fronts[index].UpdateSize);
        }
    }

    private static void WaitForAll(TaskQueue queue, int firstStep, int endStep)
    {
        for (var step = firstStep; step < endStep; step++)
            queue.WaitFor(step);
    }

    private void EliminateSubtree(int first, int last, int[] workspace)
    {
        for (var index = first; index <= last; index++)
        {
            var front = tree.Fronts[index];
            Open(index, workspace);
            AddChildren(index, 0, front.Blocks);
            for (var block = 0; block < front.Blocks; block += Band)
                EliminateRows(index, block, Math.Min(front.Blocks, block + Band), null, 0);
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

    private void Open(int index, int[] workspace)
    {
        var front = tree.Fronts[index];
        panels[index] = memory.Allocate(sides * front.PanelSize);
        updates[index] = memory.Allocate(sides * front.UpdateSize);
        tree.Sources.Fill(index, new Span<double>(panels[index], (int)(sides * front.PanelSize)), values, workspace);
    }

    private void Close(int index)
    {
        memory.Free(ref panels[index], sides * tree.Fronts[index].PanelSize);
        foreach (var child in tree.Fronts[index].Children)
            memory.Free(ref updates[child], sides * tree.Fronts[child].UpdateSize);
    }

    private void AddChildren(int index, int firstBlock, int endBlock)
    {
        var front = tree.Fronts[index];
        for (var side = 0; side < sides; side++)
        {
            foreach (var child in front.Children)
                ExtendAdd.Add(
                    tree.Fronts[child],
                    updates[child] + side * tree.Fronts[child].UpdateSize,
                    front,
                    panels[index] + side * front.PanelSize,
                    toPanel: true,
                    firstBlock,
                    endBlock
                );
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
        var stride = (long)Block * front.PaddedPivots;
        var sideStride = (sides - 1) * front.PanelSize;
        var panel = panels[index];
        var copy = stackalloc double[Tile];
        for (var column = 0; column < Math.Min(endBlock, front.PivotBlocks); column++)
        {
            if (column < firstBlock)
                queue?.WaitFor(firstBandStep + column / Band);
            var pivots = Math.Min(Block, front.Pivots - column * Block);
            for (var block = Math.Max(column, firstBlock); block < endBlock; block++)
            {
                for (var side = 0; side < sides; side++)
                {
                    var row = panel + side * sideStride + block * stride;
                    var partner = panel + (1 - side) * sideStride + column * stride;
                    if (column > 0)
                        kernel.Subtract(row + column * Tile, row, partner, column * Block, fromZero: false);
                    if (block == column)
                        continue;
                    Unsafe.CopyBlock(copy, row + column * Tile, sizeof(double) * Tile);
                    kernel.Subtract(row + column * Tile, copy, partner + column * Tile, pivots, fromZero: true);
                }

                var diagonal = panel + block * (stride + Tile);
                if (
                    block == column
                    && DiagonalTile.Factorise(diagonal, diagonal + sideStride, pivots) is var bad and >= 0
                )
                    throw new BadPivotException(tree.Order[front.FirstPivot + column * Block + bad]);
            }
        }

        for (var side = 0; side < sides; side++)
        {
            for (var block = firstBlock; block < endBlock; block++)
                factors.Store(
                    side * tree.Entries + front.FactorOffset + front.StoredOffset(block),
                    panel + side * sideStride + block * stride,
                    front.StoredColumns(block)
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateRows(int index, int firstBlock, int endBlock)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var front = tree.Fronts[index];
        var stride = (long)Block * front.PaddedPivots;
        var pivotBlocks = front.PivotBlocks;
        for (var side = 0; side < sides; side++)
        {
            var own = panels[index] + side * front.PanelSize;
            var partner = panels[index] + (sides - 1 - side) * front.PanelSize;
            var update = updates[index] + side * front.UpdateSize;
            for (var column = pivotBlocks; column < endBlock; column++)
            {
                for (var block = Math.Max(column, firstBlock); block < endBlock; block++)
                {
                    var tile = update + Front.TriangleOffset(block - pivotBlocks) + (column - pivotBlocks) * Tile;
                    kernel.Subtract(
                        tile,
                        own + block * stride,
                        partner + column * stride,
                        front.Pivots,
                        fromZero: true
                    );
                }
            }

            foreach (var child in front.Children)
                ExtendAdd.Add(
                    tree.Fronts[child],
                    updates[child] + side * tree.Fronts[child].UpdateSize,
                    front,
                    update,
                    toPanel: false,
                    firstBlock,
                    endBlock
                );
        }
    }

    private sealed class BadPivotException(int unknown) : ArithmeticException
    {
        public int Unknown => unknown;
    }
}
