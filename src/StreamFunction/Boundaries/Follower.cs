namespace StreamFunction;

/// <summary>A condition that depends on a number which a model solves for.</summary>
/// <param name="Name">The number's name.</param>
/// <param name="Initial">Its value where no model gives one.</param>
/// <param name="Condition">The condition for a value.</param>
internal sealed record Follower<T>(string Name, double Initial, Func<double, T> Condition)
{
    public T For(Func<string, double>? numbers) => Condition(numbers?.Invoke(Name) ?? Initial);
}
