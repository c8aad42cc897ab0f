using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>
/// One branch of a nest of mixtures, such as "crust, but not upper crust". On each tracer, a composition takes its share
/// from what the outer mixtures have left. Projecting those shares is right for disjoint compositions and for nested ones,
/// where a product of projections would make up a background between two rocks. It is safe to share between threads.
/// </summary>
internal sealed class Kind
{
    private readonly Kind? outer;
    private readonly Composition last;
    private readonly bool isIn;
    private readonly bool isHeir;
    private ImmutableArray<Kind> inner = [];
    private Kind? heir;

    public Kind(Kind? outer, Composition last, bool isIn, bool isHeir = false)
    {
        this.outer = outer;
        this.last = last;
        this.isIn = isIn;
        this.isHeir = isHeir;
        var name = $"{outer?.Share.Name}{(isHeir ? '=' : isIn ? '+' : '-')}{Uri.EscapeDataString(last.Name)}_";
        Share = new Composition(name, _ => 0) { Projection = last.Projection, Kind = this };
    }

    /// <summary>What stands for its share among the fields.</summary>
    public Composition Share { get; }

    /// <summary>The branch of a further mixture within this one.</summary>
    public Kind Within(Composition composition, bool isInside)
    {
        foreach (var known in inner)
        {
            if (known.last == composition && known.isIn == isInside)
                return known;
        }

        ImmutableInterlocked.Update(ref inner, all => all.Add(new Kind(this, composition, isInside)));
        return Within(composition, isInside);
    }

    /// <summary>
    /// The inside of a composition as the earlier materials of its chain see it, or else this branch. They reach into it
    /// only with what has no room outside.
    /// </summary>
    public Kind AsHeirOf(Composition composition) =>
        isIn && last == composition ? heir ??= new Kind(outer, last, isIn, isHeir: true) : this;

    /// <summary>Its share where the compositions have some values.</summary>
    public double ShareFor(Func<Composition, double> value)
    {
        var left = outer?.ShareFor(value) ?? 1;
        var taken = Math.Clamp(value(last) - (outer?.RoomOutside(value) ?? 0), 0, left);
        return isIn ? taken : left - taken;
    }

    public bool IsMadeOf(Func<Composition, bool> test) => test(last) && (outer?.IsMadeOf(test) ?? true);

    private double RoomOutside(Func<Composition, double> value) =>
        isHeir ? 1 - ShareFor(value) : outer?.RoomOutside(value) ?? 0;
}
