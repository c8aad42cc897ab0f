namespace FemCore;

/// <summary>
/// Thins a separator by the method of Fiduccia and Mattheyses: a node leaves for one side and pulls in its neighbours
/// from the other. Moves that make things worse are tried too, and undone unless something better follows. One thread
/// owns an instance.
/// </summary>
internal sealed class SeparatorRefinement(CompressedGraph graph, Part[] parts, int[] losses)
{
    private const int MostPasses = 6;

    private readonly PriorityQueue<int, int> queue = new();
    private readonly List<(int Node, Part From)> moves = [];
    private readonly List<int> separator = [];
    private readonly int[] weights = new int[3];

    /// <summary>Returns whether the separator has become lighter.</summary>
    public bool Refine(ReadOnlySpan<int> nodes)
    {
        Array.Clear(weights);
        separator.Clear();
        foreach (var node in nodes)
        {
            weights[(int)parts[node]] += graph.Weights[node];
            if (parts[node] == Part.Separator)
                separator.Add(node);
        }

        var before = weights[(int)Part.Separator];
        for (int pass = 0, failures = 0; pass < MostPasses && failures < 2; pass++)
            failures = Pass(pass % 2 == 0 ? Part.Left : Part.Right) ? 0 : failures + 1;
        return weights[(int)Part.Separator] < before;
    }

    private bool Pass(Part growing)
    {
        var shrinking = growing == Part.Left ? Part.Right : Part.Left;
        queue.Clear();
        moves.Clear();
        foreach (var node in separator)
            Enqueue(node, shrinking);
        var bestCost = Cost();
        var bestMoves = 0;
        var patience = Math.Min(3 * separator.Count, 400);
        while (moves.Count - bestMoves < patience && queue.TryDequeue(out var node, out var loss))
        {
            if (parts[node] != Part.Separator || loss != losses[node])
                continue;
            Move(node, growing);
            foreach (var neighbour in graph.Neighbours[node])
            {
                if (parts[neighbour] == shrinking)
                    PullIn(neighbour, shrinking);
            }

            if (Cost() < bestCost)
            {
                bestCost = Cost();
                bestMoves = moves.Count;
            }
        }

        for (var index = moves.Count - 1; index >= bestMoves; index--)
            Assign(moves[index].Node, moves[index].From);
        for (var index = 0; index < bestMoves; index++)
        {
            if (moves[index].From == shrinking)
                separator.Add(moves[index].Node);
        }

        separator.RemoveAll(node => parts[node] != Part.Separator);
        return bestMoves > 0;
    }

    private double Cost() =>
        StraightCuts.Cost(weights[(int)Part.Left], weights[(int)Part.Right], weights[(int)Part.Separator]);

    private void PullIn(int node, Part shrinking)
    {
        foreach (var neighbour in graph.Neighbours[node])
        {
            if (parts[neighbour] == Part.Separator)
                queue.Enqueue(neighbour, losses[neighbour] -= graph.Weights[node]);
        }

        Move(node, Part.Separator);
        Enqueue(node, shrinking);
    }

    /// <summary>Queues a node by how much the separator would grow if it left.</summary>
    private void Enqueue(int node, Part shrinking)
    {
        var loss = -graph.Weights[node];
        foreach (var neighbour in graph.Neighbours[node])
            loss += parts[neighbour] == shrinking ? graph.Weights[neighbour] : 0;
        queue.Enqueue(node, losses[node] = loss);
    }

    private void Move(int node, Part to)
    {
        moves.Add((node, parts[node]));
        Assign(node, to);
    }

    private void Assign(int node, Part to)
    {
        weights[(int)parts[node]] -= graph.Weights[node];
        weights[(int)(parts[node] = to)] += graph.Weights[node];
    }
}
