namespace Geodynamics;

/// <summary>
/// A field S of your own that the flow advects: ∂S/∂t + u·∇S = div(κ ∇S) + Q. In an anelastic model it is an amount in a
/// unit of mass, and the diffusion is div(ρ κ ∇S)/ρ. A field is known by its name, so a copy that <c>with</c> makes is
/// the same field, and its laws may read the original. Immutable.
/// </summary>
public sealed record TransportedField
{
    /// <summary>Defines a field.</summary>
    /// <param name="name">Its name in the model and in files.</param>
    public TransportedField(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
        Key = FieldName.Of(name);
    }

    /// <summary>Its name in the model and in files.</summary>
    public string Name { get; }

    /// <summary>
    /// Its value at time 0, which is 0 by default. If it does not diffuse, that is also what enters through a boundary
    /// without a condition.
    /// </summary>
    public Func<Vector2D, double> Initial
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Initial));
    } = _ => 0;

    /// <summary>
    /// The diffusivity κ, from 0, which is the default. It is called from several threads. A field that does not
    /// diffuse somewhere is stabilised by streamline upwinding, and any other follows the model's setting.
    /// </summary>
    public Func<MaterialState, double>? Diffusivity { get; init; }

    /// <summary>The source Q, as a rate of change of S. It is called from several threads. By default there is none.</summary>
    public Func<MaterialState, double>? Source { get; init; }

    /// <summary>Its conditions. By default there are none, and nothing diffuses through the boundary.</summary>
    public IReadOnlyList<FieldCondition> Boundaries
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// A range that the exact field never leaves, of which an end may be infinite. A run keeps the nodes within it, and
    /// gives what overshoots to the nodes nearby, so none is lost. By default there is none.
    /// </summary>
    public (double Lowest, double Highest)? Bounds
    {
        get;
        init =>
            field =
                value is not var (lowest, highest) || lowest < highest
                    ? value
                    : throw new ArgumentException(
                        $"The lower bound of the field '{Name}' must be below the upper one.",
                        nameof(Bounds)
                    );
    }

    /// <summary>
    /// Its typical size, over which laws are differentiated while the field is zero. By default it is the largest size of
    /// <see cref="Initial"/>, so modes and gradients of a field that starts from 0 need it set.
    /// </summary>
    public double? Scale
    {
        get;
        init => field = value is { } size ? Require.Positive(size, nameof(Scale)) : null;
    }

    /// <summary>
    /// In a model without a material, the force along gravity for a value of 1. Negative is light. The default is 0.
    /// </summary>
    public double Rayleigh
    {
        get;
        init => field = Require.Finite(value);
    }

    internal FieldName Key { get; }

    internal Composition? Composition { get; private init; }

    /// <summary>
    /// A composition as a field, in place of one on tracers. It keeps its name, its start and its Rayleigh number, and
    /// every law that reads the composition reads the field.
    /// </summary>
    /// <exception cref="ArgumentException">It has a rate, a rule or an inflow, which belong to tracers.</exception>
    public static TransportedField Of(Composition composition)
    {
        ArgumentNullException.ThrowIfNull(composition);
        if (composition is not { Rate: null, Rule: null, Inflow: null, Tensor: null })
            throw new ArgumentException(
                $"The composition '{composition.Name}' has a Rate, a Rule or an Inflow, or is part of a tensor, which "
                    + "only tracers can follow. Give its field a Source and Boundaries instead.",
                nameof(composition)
            );

        return new TransportedField(composition.Name)
        {
            Initial = composition.Initial,
            Rayleigh = composition.Rayleigh,
            Composition = composition,
        };
    }

    internal double InitialValue(Vector2D position)
    {
        var value = Initial(position);
        var (lowest, highest) = Bounds ?? (double.NegativeInfinity, double.PositiveInfinity);
        return double.IsFinite(value) && value >= lowest && value <= highest
            ? value
            : throw new ArgumentException(
                $"The field '{Name}' must start finite and within any bounds, "
                    + Invariant($"but it is {value} at {position}.")
            );
    }
}
