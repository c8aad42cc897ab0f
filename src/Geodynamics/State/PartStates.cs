namespace Geodynamics;

/// <summary>What one part of a model, such as its tracers, keeps from step to step. Immutable.</summary>
internal abstract record PartState
{
    /// <summary>Where this part has moved the mesh, if it does.</summary>
    public virtual MeshMotion? Motion => null;

    /// <summary>What this part gives laws to read, if anything.</summary>
    public virtual CompositionFields? Compositions => null;

    /// <summary>The same state on another mesh of the same domain.</summary>
    public virtual PartState On(Mesh mesh) => this;

    /// <summary>Stores its share of a checkpoint.</summary>
    public abstract void Write(Archive archive);
}

/// <summary>The states of a model's parts, at most one of each type. Immutable.</summary>
internal sealed class PartStates(params PartState[] states)
{
    public IReadOnlyList<PartState> All => states;

    public MeshMotion? Motion => states.Select(state => state.Motion).OfType<MeshMotion>().SingleOrDefault();

    public T? Get<T>()
        where T : PartState => states.OfType<T>().SingleOrDefault();

    /// <summary>These with a state, in place of any other of its type.</summary>
    public PartStates With(PartState? state) =>
        state is null ? this : new([.. states.Where(other => other.GetType() != state.GetType()), state]);

    public PartStates On(Mesh mesh) => new([.. states.Select(state => state.On(mesh))]);

    /// <summary>Projects what laws can read.</summary>
    public CompositionFields Compositions() =>
        states.Select(state => state.Compositions).OfType<CompositionFields>().SingleOrDefault()
        ?? CompositionFields.None;
}
