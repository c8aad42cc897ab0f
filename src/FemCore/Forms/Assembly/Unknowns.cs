namespace FemCore;

/// <summary>The dofs that the constraints leave free, and how all the others follow from them.</summary>
internal sealed class Unknowns
{
    private readonly (int Dof, int Unknown, double Weight, double Offset)[] dependents;

    public Unknowns(Constraints constraints)
    {
        using var unchanged = constraints.Gate.EnterScope();
        Modes = [.. constraints.Modes];
        OfDof = new int[constraints.Space.DofCount];
        Weights = new double[constraints.Space.DofCount];
        Array.Fill(Weights, 1);
        var constrained = new int[constraints.Rules.Count];
        constraints.Rules.Keys.CopyTo(constrained, 0);
        Array.Sort(constrained);
        Dofs = Number(constrained, OfDof);
        dependents = Array.ConvertAll(constrained, dof => Resolve(constraints, dof));
        foreach (var (dof, unknown, weight, _) in dependents)
        {
            OfDof[dof] = unknown;
            Weights[dof] = weight;
        }
    }

    public int Count => Dofs.Length;

    /// <summary>The free dof that each unknown is.</summary>
    public int[] Dofs { get; }

    /// <summary>The unknown on which each dof depends, or −1 if it is fixed.</summary>
    public int[] OfDof { get; }

    public double[] Weights { get; }

    /// <summary>The modes that the constraints remove.</summary>
    public List<(Field Mode, double[] Functional)> Modes { get; }

    public Func<int, Vector2D> PositionsIn(FunctionSpace space) => unknown => space.Positions[Dofs[unknown]];

    /// <summary>The values of the free dofs.</summary>
    public double[] Select(double[] byDof, double[]? into = null)
    {
        var selected = into ?? Transient.Allocate<double>(Count);
        Parallelism.For(
            Count,
            Parallelism.VectorBlock,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (first, end) =>
            {
                for (var unknown = first; unknown < end; unknown++)
                    selected[unknown] = byDof[Dofs[unknown]];
            }
        );
        return selected;
    }

    /// <summary>Turns a residual over all dofs into one over the unknowns.</summary>
    public double[] Gather(double[] byDof, double[]? into = null)
    {
        var gathered = Select(byDof, into);
        foreach (var (dof, unknown, weight, _) in dependents)
        {
            if (unknown >= 0)
                gathered[unknown] += weight * byDof[dof];
        }

        return gathered;
    }

    /// <summary>All dofs, given the unknowns, or given their change from <paramref name="start"/>.</summary>
    public double[] Expand(double[] values, double[]? start = null)
    {
        var byDof = Transient.Allocate<double>(OfDof.Length);
        Parallelism.For(
            Count,
            Parallelism.VectorBlock,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (first, end) =>
            {
                for (var unknown = first; unknown < end; unknown++)
                    byDof[Dofs[unknown]] = start is null ? values[unknown] : start[Dofs[unknown]] + values[unknown];
            }
        );
        return Impose(byDof);
    }

    /// <summary>The change of all dofs that goes with a change of the unknowns.</summary>
    public double[] Spread(double[] change)
    {
        var byDof = new double[OfDof.Length];
        for (var dof = 0; dof < byDof.Length; dof++)
            byDof[dof] = OfDof[dof] < 0 ? 0 : Weights[dof] * change[OfDof[dof]];
        return byDof;
    }

    /// <summary>The field with the free dofs of this one, and the constrained dofs that follow from them.</summary>
    public Field Constrain(Field field) =>
        Admit(field.Values) ? field : new Field(Impose([.. field.Values]), field.Space);

    /// <summary>Sets the constrained dofs from the free ones, in place.</summary>
    public double[] Impose(double[] byDof)
    {
        foreach (var (dof, unknown, weight, offset) in dependents)
            byDof[dof] = unknown < 0 ? offset : weight * byDof[Dofs[unknown]] + offset;
        return byDof;
    }

    /// <summary>Whether values at all dofs meet the constraints exactly.</summary>
    public bool Admit(double[] byDof) =>
        Array.TrueForAll(dependents, rule =>
            byDof[rule.Dof] == (rule.Unknown < 0 ? rule.Offset : rule.Weight * byDof[Dofs[rule.Unknown]] + rule.Offset)
        );

    public bool AdmitZero() => Admit(new double[OfDof.Length]);

    /// <summary>Gives each free dof its unknown, and returns those dofs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Number(int[] constrained, int[] unknownOfDof)
    {
        foreach (var dof in constrained)
            unknownOfDof[dof] = -1;
        var free = new int[unknownOfDof.Length - constrained.Length];
        for (int dof = 0, count = 0; dof < unknownOfDof.Length; dof++)
        {
            if (unknownOfDof[dof] == 0)
                free[unknownOfDof[dof] = count++] = dof;
        }

        return free;
    }

    /// <summary>Follows a chain of ties to a free or a fixed dof.</summary>
    private (int, int, double, double) Resolve(Constraints constraints, int dof)
    {
        var (master, weight, offset) = constraints.Rules[dof];
        for (var links = 0; constraints.Rules.TryGetValue(master, out var next); links++)
        {
            if (links > constraints.Rules.Count)
                throw new ArgumentException(
                    $"The dof at {constraints.Space.Positions[dof]} is tied in a circle.",
                    nameof(constraints)
                );
            (master, weight, offset) = (next.Master, weight * next.Weight, offset + weight * next.Offset);
        }

        return (dof, master < 0 ? -1 : OfDof[master], weight, offset);
    }

    /// <summary>
    /// Takes the fixed values and the offsets of others, and returns true, if they differ in nothing else.
    /// </summary>
    public bool TryTakeValuesOf(Unknowns other)
    {
        if (!IsNumberedLike(other))
            return false;
        other.dependents.CopyTo(dependents, 0);
        return true;
    }

    public bool IsNumberedLike(Unknowns other) =>
        OfDof.AsSpan().SequenceEqual(other.OfDof) && Vectors.Distance(Weights, other.Weights) == 0;
}
