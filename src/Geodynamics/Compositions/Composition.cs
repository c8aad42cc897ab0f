namespace Geodynamics;

/// <summary>A named value that tracers carry, such as the fraction of a material. Immutable.</summary>
public sealed class Composition
{
    private Kind? inside;
    private Kind? outside;

    /// <summary>Defines a value.</summary>
    /// <param name="name">Its name in files.</param>
    /// <param name="initial">
    /// The value of a tracer that starts at a position, and by default of one that enters there.
    /// </param>
    public Composition(string name, Func<Vector2D, double> initial)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
        Initial = initial ?? throw new ArgumentNullException(nameof(initial));
    }

    /// <summary>Its name in files.</summary>
    public string Name { get; }

    /// <summary>
    /// The compositional Rayleigh number: the force along gravity for a value of 1. Negative is light. The default is
    /// 0.
    /// </summary>
    public double Rayleigh
    {
        get;
        init => field = Require.Finite(value);
    }

    /// <summary>How the tracers' values become a field. The default is their mean by mass in each cell.</summary>
    public Projection Projection
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(Projection));
    }

    /// <summary>
    /// The rate at which a tracer's value changes in a model's run, which is called from several threads. By default it
    /// is 0.
    /// </summary>
    public Func<TracerState, double>? Rate { get; init; }

    /// <summary>
    /// A tracer's new value at the end of each step, for a change that is sudden or faster than the steps. It is called
    /// from several threads. By default there is none.
    /// </summary>
    public Func<TracerState, double>? Rule { get; init; }

    /// <summary>
    /// The value of a tracer that enters at a position and a time. By default it is the initial one there.
    /// </summary>
    public Func<Vector2D, double, double>? Inflow { get; init; }

    /// <summary>The tensor of which this is a component, if any.</summary>
    internal TensorComposition? Tensor { get; init; }

    /// <summary>
    /// Whether the model keeps it for itself. Its fit is not limited, what enters has the value at the inlet, and users
    /// do not see it.
    /// </summary>
    internal bool IsHidden => Role != CompositionRole.Own;

    internal CompositionRole Role { get; init; }

    internal Func<Vector2D, double> Initial { get; }

    /// <summary>The branch of mixtures whose share it stands for, if it is no more than that.</summary>
    internal Kind? Kind { get; init; }

    /// <summary>The outermost branch of a mixture with this composition.</summary>
    internal Kind Branch(bool isInside) =>
        LazyInitializer.EnsureInitialized(ref isInside ? ref inside : ref outside, () =>
            new Kind(outer: null, this, isInside)
        );

    /// <summary>Its place among those that some tracers carry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int IndexIn(Composition[] carried)
    {
        // Laws ask at every point, and Array.IndexOf would compare through a virtual call.
        for (var index = 0; index < carried.Length; index++)
        {
            if (carried[index] == this)
                return index;
        }

        throw new ArgumentException(
            $"The tracers do not carry the composition '{Name}'. Add it with Tracers.Carrying."
        );
    }

    internal double InitialValue(Vector2D position) => RequireFinite(Initial(position), position);

    internal double InflowValue(Vector2D position, double time) =>
        RequireFinite(Inflow?.Invoke(position, time) ?? Initial(position), position);

    internal double RequireFinite(double value, Vector2D position) =>
        double.IsFinite(value)
            ? value
            : throw new ArgumentException($"The composition '{Name}' is not finite at {position}.");
}

/// <summary>Whom a composition belongs to, and whether it is projected to a field.</summary>
internal enum CompositionRole
{
    /// <summary>The user's, and a field.</summary>
    Own,

    /// <summary>The model's, and a field.</summary>
    HiddenField,

    /// <summary>The model's, on the tracers alone.</summary>
    Hidden,
}
