namespace FemCore;

/// <summary>
/// Conditions on the dofs of a space: each may be fixed, or tied to another. A later condition on a dof replaces an
/// earlier one. An <see cref="Assembler"/> takes a copy, so later changes do not reach it. Several threads may add
/// conditions at once.
/// </summary>
/// <param name="space">The space whose dofs are meant.</param>
public sealed class Constraints(FunctionSpace space)
{
    /// <summary>The space whose dofs are meant.</summary>
    public FunctionSpace Space => space;

    /// <summary>Is held while the rules or the modes are read or changed.</summary>
    internal Lock Gate { get; } = new();

    /// <summary>Each constrained dof equals weight · master + offset; a fixed one has the master −1.</summary>
    internal Dictionary<int, (int Master, double Weight, double Offset)> Rules { get; } = [];

    internal List<(Field Mode, double[] Functional)> Modes { get; } = [];

    /// <summary>Gives a dof a value.</summary>
    /// <returns>These constraints.</returns>
    public Constraints Fix(int dof, double value) => Set(dof, -1, 0, value);

    /// <summary>Gives every dof of one component on a named boundary the value of a function at its node.</summary>
    /// <returns>These constraints.</returns>
    public Constraints Fix(string boundary, Func<Vector2D, double> value, int component = 0)
    {
        if (!space.Component(component).IsContinuous)
            throw new InvalidOperationException(
                "A discontinuous space has no dofs on the boundary. Impose the value with a boundary facet form."
            );
        foreach (var dof in space.Mesh.BoundaryFacets(boundary).SelectMany(facet => space.FacetDofs(facet, component)))
        {
            var given = value(space.Positions[dof]);
            if (!double.IsFinite(given))
                throw new ArgumentException(
                    Invariant($"The value on '{boundary}' is not finite: it is {given} at {space.Positions[dof]}."),
                    nameof(value)
                );
            Fix(dof, given);
        }

        return this;
    }

    /// <summary>
    /// Makes a dof equal to weight · master + offset. Tying all dofs of a wall to one of them leaves it a single
    /// unknown.
    /// </summary>
    /// <returns>These constraints.</returns>
    public Constraints Tie(int dof, int master, double offset = 0, double weight = 1) =>
        Set(dof, RequireDof(master), weight, offset);

    /// <summary>
    /// Declares a mode that the form leaves undetermined, or nearly so, such as a constant or a rigid motion. A
    /// <see cref="FormSolver"/> then returns the solution on which the functional is zero, and takes out of the load
    /// whatever would drive the mode.
    /// </summary>
    /// <param name="mode">The mode, approximately.</param>
    /// <param name="functional">
    /// A weight for each dof, such as the <see cref="Assembler.AssembleResidual(Form, Field)"/> of the load ∫ mode · v.
    /// </param>
    /// <returns>These constraints.</returns>
    public Constraints RemoveMode(Field mode, ReadOnlySpan<double> functional)
    {
        if (mode.Space != space || functional.Length != space.DofCount)
            throw new ArgumentException(
                "The mode and the functional must belong to the space of the constraints.",
                nameof(mode)
            );
        lock (Gate)
            Modes.Add((mode, functional.ToArray()));
        return this;
    }

    private Constraints Set(int dof, int master, double weight, double offset)
    {
        RequireDof(dof);
        if (!double.IsFinite(weight + offset))
            throw new ArgumentException($"The constraint at {space.Positions[dof]} is not finite.");
        lock (Gate)
            Rules[dof] = (master, weight, offset);
        return this;
    }

    private int RequireDof(int dof) => Require.Index(dof, space.DofCount, nameof(dof));
}
