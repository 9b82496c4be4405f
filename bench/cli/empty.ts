// The runtime's own start-up, which no contender can beat.
export {};
