namespace Geodynamics;

/// <summary>
/// A symmetric tensor that tracers carry, and that turns with the flow's spin, as Jaumann's rate has it. Immutable.
/// </summary>
public sealed class TensorComposition
{
    /// <summary>Defines a tensor.</summary>
    /// <param name="name">Its name in files, to which each component adds _xx, _xy or _yy.</param>
    /// <param name="initial">The value of a tracer that starts or enters at a position.</param>
    /// <param name="rate">
    /// How fast it changes, apart from turning, which is called from several threads. By default it does not.
    /// </param>
    public TensorComposition(string name, Func<Vector2D, Tensor2D> initial, Func<TracerState, Tensor2D>? rate = null)
        : this(name, initial, rate, CompositionRole.Own) { }

    internal TensorComposition(string name, CompositionRole role)
        : this(name, _ => default, rate: null, role) { }

    private TensorComposition(
        string name,
        Func<Vector2D, Tensor2D> initial,
        Func<TracerState, Tensor2D>? rate,
        CompositionRole role
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(initial);
        Components =
        [
            Component("xx", tensor => tensor.XX),
            Component("xy", tensor => tensor.SymmetricPart().XY),
            Component("yy", tensor => tensor.YY),
        ];

        Composition Component(string suffix, Func<Tensor2D, double> pick) =>
            new($"{name}_{suffix}", position => pick(initial(position)))
            {
                Rate = rate is null ? null : tracer => pick(rate(tracer)),
                Projection = Projection.BoundedLinear,
                Tensor = this,
                Role = role,
            };
    }

    /// <summary>xx, xy and yy, which <see cref="Tracers.Carrying"/> takes together.</summary>
    public IReadOnlyList<Composition> Components { get; }

    /// <summary>The tensor whose components have some values.</summary>
    internal Tensor2D From(Func<Composition, double> value)
    {
        var shear = value(Components[1]);
        return new Tensor2D(value(Components[0]), shear, shear, value(Components[2]));
    }
}
