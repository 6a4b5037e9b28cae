require ["fileinto", "variables"];
fileinto "site=${shared}";
