namespace Geodynamics;

/// <summary>
/// An unknown c that is one number, such as the temperature of a core. It has either a rate, dc/dt = G, or a constraint,
/// 0 = G, where G is any <see cref="Functional"/> of the state. A scalar is known by its name, so a copy that
/// <c>with</c> makes is the same scalar, and its law may read the original. Immutable.
/// </summary>
public sealed record ScalarUnknown
{
    /// <summary>Defines a scalar.</summary>
    /// <param name="name">Its name in the model and in files.</param>
    public ScalarUnknown(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
    }

    /// <summary>Its name in the model and in files.</summary>
    public string Name { get; }

    /// <summary>Its value at time 0, or the first guess of a constraint. The default is 0.</summary>
    public double Initial
    {
        get;
        init => field = Require.Finite(value);
    }

    /// <summary>
    /// Its typical size, against which errors count and over a thousandth of which slopes are taken. By default it is
    /// the size of <see cref="Initial"/>, so a start from 0 needs it set.
    /// </summary>
    public double Scale
    {
        get => field > 0 ? field : Math.Abs(Initial);
        init => field = Require.Positive(value);
    }

    /// <summary>Its rate of change, which vanishes in a steady state.</summary>
    public Functional? Rate { get; init; }

    /// <summary>A number that the scalar keeps at zero in every state, in place of a <see cref="Rate"/>.</summary>
    public Functional? Constraint { get; init; }

    /// <summary>Whether a model is wrong unless one of its boundary conditions follows this.</summary>
    internal bool NeedsCondition { get; init; }

    internal Functional Law => Rate ?? Constraint!;

    /// <summary>A thermal condition whose values follow this scalar. Its kind and its name must not.</summary>
    public ThermalCondition Sets(Func<double, ThermalCondition> condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        return new ThermalCondition(Sets(value => condition(value).General));
    }

    /// <summary>A condition on a field whose values follow this scalar. Its kind and its name must not.</summary>
    public FieldCondition Sets(Func<double, FieldCondition> condition) =>
        FieldCondition.Following(FollowedBy(condition));

    /// <summary>A condition on the flow whose values follow this scalar. Its kind and its names must not.</summary>
    public BoundaryCondition Sets(Func<double, BoundaryCondition> condition) =>
        BoundaryCondition.Following(FollowedBy(condition));

    internal Scalar ForSolvers() =>
        Rate is null == Constraint is null
            ? throw new ArgumentException($"The scalar '{Name}' needs a Rate or a Constraint, but not both.")
        : Scale == 0
            ? throw new ArgumentException(
                $"The scalar '{Name}' starts at 0, so it has no size to go by. Set its Scale."
            )
        : new Scalar(Name, Initial, Scale, HasRate: Rate is not null, NeedsCondition);

    private Follower<T> FollowedBy<T>(Func<double, T> condition) =>
        new(Name, Initial, condition ?? throw new ArgumentNullException(nameof(condition)));
}
